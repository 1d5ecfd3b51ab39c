#pragma once

#include <stringbem/geometry/surface.h>
#include <stringbem/kernels/material.h>
#include <stringbem/solver/formulation.h>

#include <deal.II/base/symmetric_tensor.h>

#include <map>
#include <memory>
#include <vector>

namespace StringBEM
{
namespace internal
{
template <int dim>
class SolutionData;
template <int dim>
struct SolvedProblem;
} // namespace internal

/** The fields at a point. Outside the material all entries are NaN. */
template <int dim>
struct FieldValue
{
  dealii::Tensor<1, dim> displacement;    ///< Without the remote strain.
  dealii::SymmetricTensor<2, dim> stress; ///< With the remote stress.
  bool in_material = false;               ///< Whether the point is in the material or on it.
  unsigned int zone = 0;                  ///< See Surface::zone_names().
};

/** The fields at a point of the surface. */
template <int dim>
struct SurfaceValue
{
  dealii::Point<dim> position;            ///< Where it is.
  dealii::Tensor<1, dim> normal;          ///< The unit normal, out of the material.
  dealii::Tensor<1, dim> displacement;    ///< Without the remote strain.
  dealii::Tensor<1, dim> traction;        ///< The stress times the normal.
  dealii::SymmetricTensor<2, dim> stress; ///< With the remote stress.
};

/** The fields on the ground. They are NaN where there is none. */
template <int dim>
struct GroundValue
{
  dealii::Point<dim> position;         ///< With the height of the ground.
  dealii::Tensor<1, dim> displacement; ///< As in FieldValue.
  dealii::Tensor<1, dim - 1>
      tilt; ///< The slope that the uplift adds to the ground, along each axis of the map.
  dealii::SymmetricTensor<2, dim> stress; ///< With the remote stress.
};

/** The fields on one patch, at a lattice of points. */
template <int dim>
struct PatchValues
{
  CellShape shape = CellShape::segment;  ///< The shape of the patch.
  unsigned int material_id = 0;          ///< The material id of its cell.
  double estimated_error = 0;            ///< Adds up in squares to Solution::estimated_error().
  std::vector<SurfaceValue<dim>> values; ///< In the order of SurfaceMesh::Cell::points.
  unsigned int zone = 0;     ///< That of the material behind it. See Surface::zone_names().
  bool is_interface = false; ///< Whether a material lies before it too, and has a patch of its own.
  bool is_supported = false; ///< Whether a support holds it.
  unsigned int cell = 0;     ///< The cell that it is a part of, as in Surface::Node.
};

/** The largest von Mises stress on the surface. */
template <int dim>
struct PeakStress
{
  /**
   * Its value. It is infinite where the stress grows without bound toward a re-entrant edge, or
   * corner in 2D, with a kink above 30 degrees, toward the tip of a conical void, or toward a
   * line where a support or a material ends.
   */
  double von_mises = 0;

  /** Where it is. */
  dealii::Point<dim> position;

  /** The stress there, or NaN if it is unbounded. */
  dealii::SymmetricTensor<2, dim> stress;

  /**
   * An estimate of the error of `von_mises`, relative to it, or to a tenth of the largest stress if
   * that is nearly a pure pressure. It is 0 if the stress is unbounded.
   */
  double estimated_error = 0;

  /** The largest stress at some distance from all lines and tips where it is unbounded. */
  struct Away
  {
    double von_mises = 0;                   ///< Its value.
    dealii::Point<dim> position;            ///< Where it is.
    dealii::SymmetricTensor<2, dim> stress; ///< The stress there.
    double estimated_error = 0;             ///< As that of the peak.
    double distance = 0;                    ///< About half of the thickness of the part there.
  };

  /** Set if the peak is unbounded, unless all of the surface is that close to such lines. */
  std::optional<Away> away = {};
};

/** What a support exerts on the solid. In 2D it is per unit thickness. */
template <int dim>
struct Reaction
{
  dealii::Tensor<1, dim> force; ///< The resultant of its tractions.
  dealii::Tensor<1, 3> moment;  ///< About the origin. In 2D only the third component counts.
};

/** How a solve went. */
struct SolveStatistics
{
  /** The iterations of GMRES, or 0 after a factorised solve. */
  unsigned int iterations = 0;

  /**
   * The residual of the linear system, relative to its right-hand side. After a factorised solve it
   * is that of the trial load with which the factors were checked.
   */
  double residual = 0;

  /** The part of the load that was out of equilibrium and removed, relative to the load. */
  double removed_imbalance = 0;

  /** The equation that was solved: never Formulation::automatic. */
  Formulation formulation = Formulation::indirect;

  /** How far the reactions on a body miss its loads, relative to those. It is part of the estimated
   * error. */
  double reaction_mismatch = 0;
};

/**
 * The displacement and stress that a load causes. It is immutable, cheap to copy, and may outlive
 * its solver. Under MPI every rank can evaluate it anywhere: no member function is collective.
 * The exception is a distributed Surface: there all ranks must call evaluate(), displacement() and
 * stress(), each with its own points anywhere or with none, and peak_stress() and warnings().
 * Evaluating it throws InputError if its loads are seen to have changed since the solve.
 *
 * The displacement of a body has no part of the rigid motions that its supports leave free, in the
 * mean over its surface. With zones or supports, that of an unbounded solid includes the remote
 * strain, unless the loads are ReferenceState::in_situ. Around 2D
 * cavities with a net force it grows like log(r / L), where 2 pi L is the length of the surface.
 * In the solution of an ExteriorResponse the displacement continues that of the mesh, with any
 * remote strain that is in it, and the estimated error includes that of the elements' stress on
 * the interface.
 */
template <int dim>
class Solution
{
public:
  /** The fields at points in the material or on its surface. Much faster than point by point. */
  std::vector<FieldValue<dim>> evaluate(const std::vector<dealii::Point<dim>> &points) const;

  /**
   * The fields on the ground, or on whatever part of the mesh is on top, at places of the map.
   * @throws InputError unless the domain is Domain::ground.
   */
  std::vector<GroundValue<dim>> on_ground(const std::vector<dealii::Point<dim - 1>> &places) const;

  /** The displacement at a point, or NaN outside the material. */
  dealii::Tensor<1, dim> displacement(const dealii::Point<dim> &point) const;

  /** The stress at a point, or NaN outside the material. */
  dealii::SymmetricTensor<2, dim> stress(const dealii::Point<dim> &point) const;

  /**
   * The 3D stress that `stress`, the stress at `point`, stands for. In plane strain, zz is that of
   * Loads::add_remote_stress_zz() plus nu times the change of xx + yy from the remote stress. If
   * the loads have none, it is nu (xx + yy). A change of temperature adds -E alpha times itself.
   */
  dealii::SymmetricTensor<2, 3> full_stress(const dealii::SymmetricTensor<2, dim> &stress,
                                            const dealii::Point<dim> &point) const;

  /** The same in a known zone, which is faster, and tells the sides of an interface apart. */
  dealii::SymmetricTensor<2, 3> full_stress(const dealii::SymmetricTensor<2, dim> &stress,
                                            const dealii::Point<dim> &point,
                                            unsigned int zone) const;

  /** The reaction of each support, by its name. */
  const std::map<std::string, Reaction<dim>> &reactions() const;

  /** The fields on each patch of this rank, with 1 to 1000 `subdivisions` along each side. The
   * distant ground is left out. */
  std::vector<PatchValues<dim>> on_patches(unsigned int subdivisions) const;

  /** The largest von Mises stress on the surface. */
  PeakStress<dim> peak_stress() const;

  /**
   * An estimate of the relative error of the stress on the surface, in the mean square. It covers
   * the meshed geometry, not the shape that the mesh approximates.
   */
  double estimated_error() const;

  /** Sentences on what the estimates do not cover, such as facets that decide the wall's stress. */
  std::vector<std::string> warnings() const;

  /** How the solve went. */
  const SolveStatistics &statistics() const;

  /** The surface that was solved on. */
  const Surface<dim> &surface() const;

  /** The material of the host. */
  const Material &material() const;

  /** @cond internal */
  explicit Solution(std::shared_ptr<const internal::SolutionData<dim>> data);
  explicit Solution(internal::SolvedProblem<dim> problem);
  const internal::SolutionData<dim> &implementation() const { return *data; }
  /** @endcond */

private:
  std::shared_ptr<const internal::SolutionData<dim>> data;
};
} // namespace StringBEM
