#pragma once

#include <stringbem/base/deal_ii.h>
#include <stringbem/kernels/material.h>
#include <stringbem/solver/reference_state.h>

#include <deal.II/base/point.h>
#include <deal.II/base/symmetric_tensor.h>

#include <functional>
#include <optional>
#include <set>
#include <vector>

namespace StringBEM
{
/** Where a load acts. */
class Region
{
public:
  /** On all the mesh's faces that border a void, in the directions that no support holds. */
  Region() = default;

  /** On the cells with this material id. */
  Region(const unsigned int material_id) : ids(std::set{material_id}) {}

  /** On the cells with any of these material ids. */
  Region(std::set<unsigned int> material_ids) : ids(std::move(material_ids)) {}

  /** The same for a list. */
  Region(const std::initializer_list<unsigned int> material_ids) : ids(material_ids) {}

  /** @cond internal */
  const std::optional<std::set<unsigned int>> &implementation() const { return ids; }
  bool contains(const unsigned int material_id) const
  {
    return !ids || ids->count(material_id) > 0;
  }
  /** @endcond */

private:
  std::optional<std::set<unsigned int>> ids;
};

namespace internal
{
/** What Loads holds. */
template <int dim>
struct LoadSum
{
  using Point = dealii::Point<dim>;
  using Vector = dealii::Tensor<1, dim>;

  /** The sum of the pressures and tractions at a point of the surface. */
  Vector traction(const Point &point, const Vector &normal, unsigned int material_id) const;

  /** The part of that sum that was added to no region in particular. */
  Vector traction_everywhere(const Point &point, const Vector &normal) const;

  /** The part that was added to regions. */
  Vector traction_of_regions(const Point &point, const Vector &normal,
                             unsigned int material_id) const;

  /** The sum of the remote stresses at a point. */
  dealii::SymmetricTensor<2, dim> remote_stress(const Point &point) const;

  /** The same along z, in 2D. */
  double remote_stress_zz(const Point &point) const;

  /** The sum of the temperature changes at a point. */
  double temperature_change(const Point &point) const;

  /** The material ids that loads were added to. */
  std::set<unsigned int> material_ids() const;

  std::vector<std::pair<std::function<Vector(const Point &, const Vector &)>, Region>> tractions;
  std::vector<std::function<dealii::SymmetricTensor<2, dim>(const Point &)>> remote_stresses;
  std::vector<std::function<double(const Point &)>> remote_stresses_zz;
  std::vector<std::pair<Vector, Region>> forces;
  std::vector<std::function<double(const Point &)>> temperature_changes;
  Vector gravity;
  std::optional<ReferenceState> reference_state;
};
} // namespace internal

/**
 * The sum of any number of pressures, tractions, forces and remote stresses, with weight and heat.
 * Tension is positive.
 *
 * Callables are copied. A `dealii::Function` is referred to, and must outlive the loads and the
 * solutions made from them, so a temporary one does not compile, and the use of a destroyed one
 * throws InputError. Neither is called from two threads at once by one call of StringBEM.
 *
 * A Solution calls its loads again when it is evaluated, so they must keep their values while it is
 * in use. To keep the solutions of several times, let each load capture its time by value.
 */
template <int dim>
class Loads
{
public:
  /** A pressure at a point with the given unit normal out of the material. */
  using PressureField =
      std::function<double(const dealii::Point<dim> &, const dealii::Tensor<1, dim> &)>;

  /** A traction at a point with the given unit normal out of the material. */
  using TractionField = std::function<dealii::Tensor<1, dim>(const dealii::Point<dim> &,
                                                             const dealii::Tensor<1, dim> &)>;

  /** A stress at a point. */
  using StressField = std::function<dealii::SymmetricTensor<2, dim>(const dealii::Point<dim> &)>;

  /** Adds a uniform pressure. A positive one pushes on the material. */
  Loads &add_pressure(double pressure, const Region &region = {});

  /** Adds a pressure that varies. */
  Loads &add_pressure(PressureField pressure, const Region &region = {});

  /** Adds a pressure given by a function with one component. */
  Loads &add_pressure(const dealii::Function<dim, double> &pressure, const Region &region = {});

  /** Adds a uniform traction: the force per area on the material. */
  Loads &add_traction(const dealii::Tensor<1, dim> &traction, const Region &region = {});

  /** Adds a traction that varies. */
  Loads &add_traction(TractionField traction, const Region &region = {});

  /** Adds a traction given by a function with `dim` components. */
  Loads &add_traction(const dealii::Function<dim, double> &traction, const Region &region = {});

  /** Adds a total force, which is spread evenly over the region. In 2D it is per unit thickness. */
  Loads &add_force(const dealii::Tensor<1, dim> &force, const Region &region = {});

  /**
   * Adds an acceleration, which acts on the Material::density() of all bounded parts. The weight of
   * an unbounded host is part of its remote stress.
   */
  Loads &add_gravity(const dealii::Tensor<1, dim> &acceleration);

  /** Adds a uniform change of temperature, which acts through Material::thermal_expansion(). */
  Loads &add_temperature_change(double change);

  /** Adds one that varies. It must be linear in the position, which the solve checks. */
  Loads &add_temperature_change(std::function<double(const dealii::Point<dim> &)> change);

  /** Says where the displacement is zero, if the solid has zones or supports. By default it is
   * unstressed. */
  Loads &set_reference_state(ReferenceState state);

  /** Adds a uniform stress that an unbounded solid has before its cavities are opened. */
  Loads &add_remote_stress(const dealii::SymmetricTensor<2, dim> &stress);

  /** Adds such a stress that varies, with depth for instance. Its divergence is a body force. */
  Loads &add_remote_stress(StressField stress);

  /**
   * In plane strain, adds a uniform stress in situ along z. It moves nothing, but is part of
   * Solution::full_stress(), and so of the principal stresses and the strength factor.
   * @throws InputError in 3D, where it is a component of the remote stress.
   */
  Loads &add_remote_stress_zz(double stress);

  /** Adds such a stress that varies. */
  Loads &add_remote_stress_zz(std::function<double(const dealii::Point<dim> &)> stress);

  /** @cond internal */
  Loads &add_pressure(const dealii::Function<dim, double> &&, const Region & = {}) = delete;
  Loads &add_traction(const dealii::Function<dim, double> &&, const Region & = {}) = delete;
  const internal::LoadSum<dim> &implementation() const { return sum; }
  /** @endcond */

private:
  internal::LoadSum<dim> sum;
};

/** The loads that consist of one uniform remote stress. */
template <int dim>
Loads<dim> remote_stress(const dealii::SymmetricTensor<2, dim> &stress)
{
  return Loads<dim>().add_remote_stress(stress);
}
} // namespace StringBEM
