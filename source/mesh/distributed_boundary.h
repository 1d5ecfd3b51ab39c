#pragma once

#include "geometry/boundary.h"

#include <stringbem/geometry/surface_mesh.h>

namespace StringBEM::internal
{
/** What one rank knows of a mesh whose cells are spread over several. */
struct MeshPart
{
  Ranks holders;

  /** Its own cells, and then all others that share a vertex with one of them. */
  SurfaceMesh<3> mesh;
  std::size_t n_own = 0;

  /** The flat cells that all are refined from, which every rank has. */
  SurfaceMesh<3> coarse;

  struct Label
  {
    /** Among the active cells of this rank, which ascends over its own, and of all ranks. */
    unsigned int local, global;

    /** Its coarse cell, whose orientation it has. */
    unsigned int ancestor;
  };

  /** By cell of `mesh`. */
  std::vector<Label> labels;
};

/**
 * Checks and orients the mesh as make_boundary() does, and keeps this rank's cells. Collective.
 * @throws GeometryError on all ranks if the cells do not bound a solid.
 */
Boundary<3> make_distributed_boundary(const MeshPart &part, Domain domain);
} // namespace StringBEM::internal
