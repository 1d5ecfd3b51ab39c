#pragma once

#include <stringbem/geometry/zone.h>
#include <stringbem/kernels/material.h>
#include <stringbem/solver/loads.h>

#include <map>
#include <string>

namespace StringBEM
{
/** How a part of the surface is held. Loads act in the directions that it leaves free. */
template <int dim>
class Support
{
public:
  /** A displacement at a point with the given unit normal out of the material. */
  using VectorField = typename Loads<dim>::TractionField;

  /** One along that normal. */
  using ScalarField = typename Loads<dim>::PressureField;

  /** No displacement at all. */
  static Support clamp();

  /** A uniform displacement along the given axes, which count from 0. By default along all. */
  static Support displacement(const dealii::Tensor<1, dim> &value,
                              const std::optional<std::set<unsigned int>> &axes = {});

  /** A displacement that varies. @throws InputError if there is no axis, or one that does not
   * exist. */
  static Support displacement(VectorField value,
                              const std::optional<std::set<unsigned int>> &axes = {});

  /** A displacement along the normal, without friction. On a plane, 0 makes it one of symmetry. */
  static Support roller(double normal_displacement = 0);

  /** The same with a displacement that varies. */
  static Support roller(ScalarField normal_displacement);

  /**
   * A bed of springs, with their traction per displacement along the normal and across it.
   * @throws InputError if one is negative, or both are 0.
   */
  static Support spring(double normal, double tangential);

  /** @cond internal */
  struct Data
  {
    /** The displacement is that of `value` along these axes, and perhaps along the normal. */
    std::set<unsigned int> axes;
    bool holds_normal = false;
    VectorField value;
    double normal_stiffness = 0, tangential_stiffness = 0;
  };
  const Data &implementation() const { return data; }
  /** @endcond */

private:
  explicit Support(Data data) : data(std::move(data)) {}

  Data data;
};

/** What a zone bears in ReferenceState::in_situ, before anything is excavated or loaded. */
enum class InitialStress
{
  remote, ///< The remote stress, as a seam or a dyke in the rock does.
  none    ///< Nothing, as a lining that is put in free of stress.
};

namespace internal
{
/** What a Solid holds. */
template <int dim>
struct SolidParts
{
  struct Filling
  {
    Material material;
    InitialStress initial_stress = InitialStress::remote;
  };

  struct NamedSupport
  {
    std::string name;
    Region region;
    Support<dim> support;
  };

  Material host;
  std::map<std::string, Filling> zones = {};
  std::vector<NamedSupport> supports = {};
};
} // namespace internal

/** All that a solver needs besides the surface and the loads: the materials and the supports. */
template <int dim>
class Solid
{
public:
  /** A solid of one material, which is also that of all parts that are no Zone. */
  explicit Solid(const Material &host) : parts{host} {}

  /**
   * Gives a Zone of the surface its material.
   * @throws InputError if it has one already, or the plane model is not the host's.
   */
  Solid &fill(const std::string &zone, const Material &material,
              InitialStress initial_stress = InitialStress::remote);

  /**
   * Holds a region. Regions may overlap if their supports agree. Solution::reactions() sums those
   * of one name.
   */
  Solid &hold(const std::string &name, const Region &region, const Support<dim> &support);

  /** The filled zones by their names, for Surface::AdditionalData. */
  std::vector<Zone> zones() const;

  /** @cond internal */
  const internal::SolidParts<dim> &implementation() const { return parts; }
  /** @endcond */

private:
  internal::SolidParts<dim> parts;
};
} // namespace StringBEM
