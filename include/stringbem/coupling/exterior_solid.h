#pragma once

#include <stringbem/coupling/exterior_response.h>
#include <stringbem/solver/loads.h>

#include <deal.II/lac/linear_operator.h>

#include <optional>
#include <set>

namespace StringBEM
{
namespace internal
{
template <int dim>
class Exterior;
}

/**
 * The unbounded elastic solid around a finite element mesh.
 *
 * If `K u = F` is the finite element system with nothing imposed on the interface, the solid turns
 * it into `(K + S) u = F + G`, with its stiffness `S` and the forces `G` of its loads.
 * CoupledSolver solves that system. The functions here are the pieces for a solver of your own.
 *
 * The object is immutable, cheap to copy, and refers to none of its arguments. It serves any number
 * of matrices and loads until the mesh or the numbering of the degrees of freedom changes. Vectors
 * may be serial, block or distributed ones of deal.II or Trilinos. Functions that take a vector or
 * matrix are collective over the ranks of the triangulation.
 */
template <int dim>
class ExteriorSolid
{
public:
  /** Options. The defaults keep the accuracy of the finite elements. */
  struct AdditionalData
  {
    /** Where the displacement is zero. */
    ReferenceState reference_state = ReferenceState::unstressed;

    /** The first of the `dim` displacement components. Required if the element has others. */
    std::optional<unsigned int> first_component;

    /**
     * Cavities that have no finite elements around them, the same on every rank. The pressures and
     * tractions of Loads act on these.
     */
    SurfaceMesh<dim> cavities;

    /** Appends the active cells of a serial triangulation to `cavities`. */
    void add_cavities(const dealii::Mapping<dim - 1, dim> &mapping,
                      const dealii::Triangulation<dim - 1, dim> &mesh);

    /** The residual at which a solve stops, relative to its loads. */
    double tolerance = 1e-8;

    /** A solve gives up after this many iterations. */
    unsigned int max_iterations = 500;

    /** The degree of the boundary's unknowns: at least that of the finite elements. */
    std::optional<unsigned int> degree;

    /**
     * How often the patches are halved toward edges and corners, as in Surface::graded(). By
     * default only those of cavities are, since the interface needs none.
     */
    std::optional<unsigned int> grading_levels;

    /** The relative tolerance of quadrature and summation, as in OperatorSettings. */
    std::optional<double> operator_tolerance;

    /**
     * Gives the solid a free surface. The interface may then also be open, with its rim on the
     * ground. Loads act on the ground through ground_id.
     */
    std::optional<Ground<dim>> ground;
  };

  /**
   * Attaches a solid of the given material to the faces with the ids in `interface`, and does all
   * the work that depends on neither matrix nor load. Collective.
   *
   * The displacement must consist of `FE_Q` or `FE_SimplexP` elements. The faces must form closed
   * surfaces around the mesh. On them, `constraints` may hold hanging nodes only.
   *
   * @throws GeometryError if the interface is not closed, or the mesh is not inside it.
   * @throws InputError for an unknown id, or an unsuitable element, constraint or option.
   */
  ExteriorSolid(const dealii::Mapping<dim, dim> &mapping,
                const dealii::DoFHandler<dim, dim> &dof_handler,
                const dealii::AffineConstraints<double> &constraints,
                const std::set<dealii::types::boundary_id> &interface, const Material &material,
                const AdditionalData &data = {});

  /**
   * The state of the solid under `loads`, with its interface displaced by `displacement`. Its
   * forces are `G - S u`, so a zero displacement gives `G`. Each call is an iterative solve.
   * @throws InputError if the loads do not suit the solid or are not finite.
   * @throws ConvergenceError
   */
  template <typename VectorType>
  ExteriorResponse<dim> response(const VectorType &displacement, const Loads<dim> &loads = {}) const
  {
    return respond(interface_entries().read(displacement), loads);
  }

  /**
   * The stiffness `S`, for vectors like `exemplar`. It is symmetric only up to the discretisation
   * error, so use GMRES. Each product is a call of response().
   */
  template <typename VectorType>
  dealii::LinearOperator<VectorType> stiffness(const VectorType &exemplar) const
  {
    interface_entries().check_size(exemplar.size());
    dealii::LinearOperator<VectorType> op;
    op.vmult = [solid = *this](VectorType &dst, const VectorType &src)
    {
      const ExteriorResponse<dim> response = solid.response(src);
      dst = 0;
      response.add_forces(dst);
      dst *= -1;
    };
    op.vmult_add = [solid = *this](VectorType &dst, const VectorType &src)
    {
      VectorType opposite = src;
      opposite *= -1;
      solid.response(opposite).add_forces(dst);
    };
    op.reinit_range_vector =
        op.reinit_domain_vector = [exemplar](VectorType &vector, const bool omit_zeroing)
    {
      vector.reinit(exemplar, omit_zeroing);
    };
    return op;
  }

  /**
   * Adds a rough, diagonal stand-in for `S` to a copy of `K`. The sum has no rigid motions, and
   * a preconditioner for it is one for `K + S`.
   */
  template <typename MatrixType>
  void add_springs(MatrixType &matrix) const
  {
    const internal::DofEntries &entries = interface_entries();
    entries.check_size(matrix.m());
    const std::vector<double> values = springs();
    for (std::size_t k = 0; k < values.size(); ++k)
      matrix.add(entries.indices[k], entries.indices[k], values[k]);
    matrix.compress(dealii::VectorOperation::add);
  }

  /** The interface and the cavities. Normals point out of the solid, and so into the mesh. */
  const Surface<dim> &surface() const;

  /** The displacement at this rank's nodes of surface(), `dim` values each. Zero on cavities. */
  template <typename VectorType>
  std::vector<double> trace(const VectorType &displacement) const
  {
    return to_nodes(interface_entries().read(displacement));
  }

  /**
   * Adds the integrals of a traction times the shape functions to a vector without ghost entries.
   * The traction is laid out like the result of trace(), and ignored on cavities.
   */
  template <typename VectorType>
  void add_traction(const std::vector<double> &traction, VectorType &vector) const
  {
    interface_entries().add(to_forces(traction), vector);
  }

  /** @cond internal */
  const std::shared_ptr<const internal::Exterior<dim>> &implementation() const { return data; }
  /** @endcond */

private:
  const internal::DofEntries &interface_entries() const;
  ExteriorResponse<dim> respond(const std::vector<double> &entries, const Loads<dim> &loads) const;
  std::vector<double> springs() const;
  std::vector<double> to_nodes(const std::vector<double> &entries) const;
  std::vector<double> to_forces(const std::vector<double> &traction) const;

  std::shared_ptr<const internal::Exterior<dim>> data;
};
} // namespace StringBEM
