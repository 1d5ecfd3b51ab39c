#pragma once

#include <stringbem/base/deal_ii.h>
#include <stringbem/base/exceptions.h>
#include <stringbem/geometry/domain.h>
#include <stringbem/geometry/ground.h>
#include <stringbem/geometry/surface_mesh.h>
#include <stringbem/geometry/zone.h>

#include <deal.II/base/point.h>

#include <mpi.h>

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace StringBEM
{
namespace internal
{
template <int dim>
struct Discretization;
}

/** What becomes of the cells of a mesh. */
enum class Facets
{
  /** Each is one patch. */
  kept,

  /**
   * They are changed to suit the shape, which stays: needles are collapsed, plane faces with
   * slivers are meshed anew, thin walls are cut into patches of a few thicknesses, and a small
   * model is graded toward its re-entrant edges. Surface::repairs() says what was done, and
   * Surface::Node::cell counts the new cells.
   */
  remeshed
};

/**
 * The boundary of a solid, cut into curved patches with collocation nodes on each. Orientation
 * and nesting are worked out from the geometry. A surface is immutable and cheap to copy, and does
 * not refer to the mesh that it was made from.
 *
 * Under MPI every rank passes the same mesh and can query every node, but owns a contiguous range
 * of nodes, for which it does the work and holds the vector entries. A surface that is made from a
 * `parallel::distributed::Triangulation` is distributed instead: each rank holds only the patches
 * of its own cells and a layer of ghosts, and refined() and graded() are collective.
 */
template <int dim>
class Surface
{
public:
  /** Options of the discretisation. */
  struct AdditionalData
  {
    /**
     * The polynomial degree of the density, from 1 to 12 in 3D and to 20 in 2D. The default
     * depends on the number and the degree of the cells.
     */
    std::optional<unsigned int> degree;

    /** The ranks that share the work. With the default, MPI need not be initialised. */
    MPI_Comm communicator = MPI_COMM_SELF;

    /**
     * For flat facets that stand for a smooth shape: if above 0, they become cubic patches through
     * the same vertices, and only kinks of more than this many degrees stay. At most 90.
     */
    double smoothing_angle = 0;

    /** Choose Facets::remeshed for the triangles of an STL file, and for thin walls. */
    Facets facets = Facets::kept;

    /**
     * The parts that have another material than the host, which results count from 1 in this order.
     * A cell between two materials is two patches, one for each side. Everything that no zone
     * fills is what it would be without zones: the host, or a void.
     */
    std::vector<Zone> zones = internal::no_zones();

    /**
     * For Domain::ground. The mesh may then hold closed surfaces, and open pieces whose rim lies on
     * the ground. With a topography it may be empty. The ground's cells follow the mesh's.
     */
    Ground<dim> ground = {};
  };

  /** A collocation node. */
  struct Node
  {
    dealii::Point<dim> position;   ///< Where it is.
    dealii::Tensor<1, dim> normal; ///< The unit normal, out of the material.
    double weight = 0;             ///< Its share of the area, or in 2D of the length.
    unsigned int cell = 0;         ///< The index of its cell, among the active ones of this rank.
    dealii::Point<dim - 1> reference_point; ///< Its reference coordinates in that cell.
    unsigned int material_id = 0;           ///< The material id of that cell.
    unsigned int zone = 0;                  ///< That of the material behind it. See zone_names().
  };

  /**
   * One patch per cell of `mesh`.
   * @throws GeometryError if the cells do not bound a solid.
   */
  Surface(const SurfaceMesh<dim> &mesh, Domain domain, const AdditionalData &data = {});

  /**
   * One patch per active cell of a triangulation, which may have hanging nodes.
   *
   * If that is a `parallel::distributed::Triangulation` and some rank lacks a part of it, the
   * surface is distributed over its communicator. It then takes no zones, ground, smoothing or
   * remeshing. Collective for such a triangulation.
   * @throws GeometryError if the cells do not bound a solid.
   */
  Surface(const dealii::Mapping<dim - 1, dim> &mapping,
          const dealii::Triangulation<dim - 1, dim> &mesh, Domain domain,
          const AdditionalData &data = {});

  /** The same geometry with every patch halved `times` times in each direction. */
  Surface refined(unsigned int times = 1) const;

  /**
   * The same geometry with the patches at edges and corners halved toward them `levels` times.
   * An edge counts if the normals on its sides differ by more than `angle_in_degrees`.
   * There may be up to 20 levels in 3D, and 36 in 2D.
   */
  Surface graded(unsigned int levels, double angle_in_degrees = 30) const;

  /** Whether each rank holds only a part of it. */
  bool is_distributed() const;

  /** The side that holds the material. */
  Domain domain() const;

  /** The names of the zones. Zone k of a result is entry k - 1, and zone 0 is the host. */
  const std::vector<std::string> &zone_names() const;

  /** The polynomial degree of the density. */
  unsigned int degree() const;

  /** The number of patches on all ranks. */
  std::size_t n_patches() const;

  /** The number of nodes on all ranks. */
  std::size_t n_nodes() const;

  /**
   * A node. Component c of a density or traction there is entry `dim * index + c` of a vector.
   * @throws InputError on a distributed surface, unless it is one of the owned_nodes().
   */
  Node node(std::size_t index) const;

  /** The first node of this rank, and one past its last. */
  std::pair<std::size_t, std::size_t> owned_nodes() const;

  /** The ranks that share the work. */
  MPI_Comm communicator() const;

  /** A sentence for each kind of fault in the mesh that was repaired. */
  const std::vector<std::string> &repairs() const;

  /** @cond internal */
  explicit Surface(std::shared_ptr<const internal::Discretization<dim>> discretization);
  const std::shared_ptr<const internal::Discretization<dim>> &discretization() const
  {
    return data;
  }
  /** @endcond */

private:
  std::shared_ptr<const internal::Discretization<dim>> data;
};
} // namespace StringBEM
