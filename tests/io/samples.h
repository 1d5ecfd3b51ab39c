#pragma once

#include "io/files.h"

namespace StringBEM::Tests
{
inline const std::filesystem::path files_of_vtk = TESTS_DIR "/io/vtk_files";

/** A drawing from the codes and values of its entities and blocks, each followed by a space. */
inline std::string dxf(const std::string &entities, const std::string &blocks = "")
{
  return replaced("0 SECTION 2 BLOCKS " + blocks + "0 ENDSEC 0 SECTION 2 ENTITIES " + entities +
                      "0 ENDSEC 0 EOF ",
                  " ", "\n");
}

/** A brick of 1 by 2 by 3. */
inline const std::string abaqus_brick = R"(*Node, nset=all
1, 0., 0., 0.
2, 1., 0., 0.
3, 1., 2.
4, , 2.D0, 0.
5, 0, 0, 3
6, 1, 0, 3
7, 1, 2, 3
8, 0, 2, 3
*Element, type=C3D8R,
 elset=rock
1, 1, 2, 3, 4,
 5, 6, 7, 8
)";

/** Two such bricks and a job, as Abaqus/CAE writes them. */
inline const std::string abaqus_assembly = "*Heading\n a, job\n** PARTS\n*Part, name=Brick\n" +
                                           abaqus_brick + R"(*Nset, nset=Base, generate
1, 4, 1
*Elset, elset=Base
1,
*Solid Section, elset=rock, material=M
,
*End Part
*Assembly, name=Assembly
*Instance, name=Brick-1, part=BRICK
*End Instance
*Instance, name="Turned brick", part=Brick
10., 0., 0.
10., 5., 0., 10., 5., 1., 90.
*End Instance
*Node
1, 50., 50., 50.
*Element, type=MASS
1, 1
*Elset, elset=_Top_S2, internal, instance=Brick-1
1,
*Surface, type=ELEMENT, name=Top
_Top_S2, S2
"Turned brick.rock", S4
*End Assembly
*Material, name=M
*Elastic
2.5, 0.25
*Step
*Static
*Include, input=loads.inp
*Node Output
U, RF
*Element Output, directions=YES
S, E
*End Step
)";
} // namespace StringBEM::Tests
