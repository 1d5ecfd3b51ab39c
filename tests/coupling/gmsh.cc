// The manual's recipe for curved tetrahedra, with the manual's own Gmsh script.

#include "coupling/curved_tetrahedra.h"
#include "coupling/meshes.h"

#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/grid/grid_in.h>

#include <gtest/gtest.h>

#include <unistd.h>

#include <fstream>

namespace
{
using namespace model;

/** The text of a file from `first` up to, but not including, `last`. */
std::string excerpt(const std::string &path, const std::string &first, const std::string &last)
{
  std::ifstream file(TESTS_DIR + path);
  const std::string text(std::istreambuf_iterator<char>(file), {});
  const std::size_t begin = text.find(first);
  return text.substr(begin, text.find(last, begin) - begin);
}

TEST(Gmsh, TheManualShowsTheCodeThatIsTested)
{
  EXPECT_EQ(excerpt("/../doc/coupling.md", "// The positions", "\n}\n"),
            excerpt("/coupling/curved_tetrahedra.h", "// The positions", "\n}\n"));
}

TEST(Gmsh, CurvedTetrahedraGiveEshelbysInclusion)
{
  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("stringbem_gmsh_" + std::to_string(getpid()));
  std::filesystem::create_directory(folder);
  std::ofstream(folder / "ball.geo") << excerpt("/../doc/coupling.md", "SetFactory", "```");
  // A child must not take itself for a part of this MPI job.
  ASSERT_EQ(
      std::system(
          ("env -i PATH=\"$PATH\" gmsh -v 1 '" + (folder / "ball.geo").string() + "' -").c_str()),
      0);
  Triangulation<3> mesh;
  std::ifstream flat(folder / "flat.msh");
  GridIn<3>(mesh).read_msh(flat);
  const SurfaceMesh<3> curved = read_mesh<3>(folder / "curved.msh");
  std::filesystem::remove_all(folder);

  const FESystem<3> fe(FE_SimplexP<3>(2), 3);
  DoFHandler<3> dofs(mesh);
  dofs.distribute_dofs(fe);
  const Vector<double> nodes = manual::positions(dofs, curved);
  const Material inside = Material::from_young_poisson(10, 0.2);
  const auto error_with = [&](const Mapping<3> &mapping)
  {
    Elasticity<3> model(mesh, mapping, fe);
    model.assemble({rock, inside});
    model.solve(ExteriorSolid<3>(mapping, model.dofs, model.constraints, {2}, rock),
                remote_stress(general_stress<3>()));
    return model.error(eshelby<3>(inside), 1);
  };
  const double of_curved = error_with(MappingFEField<3>(dofs, nodes));
  const double of_flat = error_with(MappingFE<3>(FE_SimplexP<3>(1)));
  EXPECT_LT(of_curved, 6e-4);
  EXPECT_GT(of_flat, 10 * of_curved);
}
} // namespace
