#include "solver/particular_solution.h"

#include "base/convert.h"
#include "solver/solid_checks.h"

namespace StringBEM::internal
{
namespace
{
/** A field is linear, or uniform, if it strays by less than this share of its size. */
constexpr double straying = 1e-7;

double magnitude(const double value)
{
  return std::abs(value);
}

template <int dim>
double magnitude(const dealii::SymmetricTensor<2, dim> &value)
{
  return value.norm();
}

/** A field of the frame's coordinates, fitted to a user's in a box. */
template <int dim, typename Value>
struct LinearField
{
  LinearField(const Boundary<dim> &boundary, const Box<dim> &box,
              const std::function<Value(const dealii::Point<dim> &)> &field)
  {
    double size = 0, worst = 0;
    const auto sample = [&](const Vec<dim> &x)
    {
      const Value value = field(to_point(boundary.frame.to_user(x)));
      size = std::max(size, magnitude(value));
      return value;
    };
    at_origin = sample(box.centre());
    for (int d = 0; d < dim; ++d)
    {
      const Vec<dim> step = (box.extent()[d] / 4) * SmallMatrix<dim>::scalar(1)[d];
      slopes[d] = (sample(box.centre() + step) - sample(box.centre() - step)) / (2 * norm(step));
      at_origin -= box.centre()[d] * slopes[d];
    }
    for (const Patch<dim> &cell : boundary.cells)
      for (const Vec<dim> &x :
           {cell.centre, cell.corners[0], 0.37 * cell.centre + 0.63 * box.centre()})
        if (box.distance(x) == 0)
          if (const double miss = magnitude(sample(x) - at(x)); miss > worst)
            std::tie(worst, bend) = std::pair(miss, x);
    if (worst <= straying * size)
      bend.reset();
    is_uniform = !bend && std::all_of(slopes.begin(), slopes.end(),
                                      [&](const Value &slope)
                                      { return magnitude(slope) <= straying * size; });
  }

  Value at(const Vec<dim> &x) const
  {
    return std::inner_product(x.begin(), x.end(), slopes.begin(), at_origin);
  }

  Value at_origin{};
  std::array<Value, dim> slopes{};

  /** Where it is least linear, if it is not. */
  std::optional<Vec<dim>> bend;
  bool is_uniform = false;
};

template <int dim>
LinearField<dim, dealii::SymmetricTensor<2, dim>>
fit_remote_stress(const Boundary<dim> &boundary, const Box<dim> &box, const LoadSum<dim> &loads)
{
  return {boundary, box,
          [&](const dealii::Point<dim> &x)
          {
            return loads.remote_stress(x);
          }};
}

template <int dim>
void add_heat(const Boundary<dim> &boundary, const Material &material,
              const LinearField<dim, double> &temperature, const double modulus,
              ParticularSolution<dim> &particular)
{
  if (temperature.bend)
    throw InputError(
        "the temperature change is not linear, least of all near " +
        boundary.frame.describe(*temperature.bend) +
        ". Give a uniform or linear one, or couple finite elements for the heated part.");
  // Plane strain holds the expansion along z back, which adds to that in the plane.
  const bool is_held_back = dim == 2 && material.plane_model() == PlaneModel::strain;
  const double factor =
      modulus * material.thermal_expansion() * (is_held_back ? 1 + material.poisson_ratio() : 1);
  for (int d = 0; d < dim; ++d)
    particular.strain[d][d] += factor * temperature.at_origin;
  particular.expansion_gradient = factor * Vec<dim>{temperature.slopes};
}

template <int dim>
void add_weight(const Boundary<dim> &boundary, const Subdomain<dim> &subdomain,
                const Material &material, const LoadSum<dim> &loads, const double modulus,
                ParticularSolution<dim> &particular)
{
  const double nu = material.effective_poisson_ratio(dim);
  particular.compressibility =
      modulus * (1 - 2 * nu) / (2 * material.shear_modulus() * (dim == 2 ? 1 : 1 + nu));
  particular.centre = subdomain.box.centre();
  particular.body_force = (boundary.frame.length * material.density()) * to_vec(loads.gravity);
  if (!particular.bears_remote_stress)
    return;
  // The divergence of the remote stress bears the weight that the host would have there.
  const auto remote = fit_remote_stress(boundary, subdomain.box, loads);
  if (remote.bend)
    throw InputError(
        "the remote stress is not linear within a zone, near " +
        boundary.frame.describe(*remote.bend) +
        ", so the weight that it bears is unknown. Make it linear there, or leave gravity out.");
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < dim; ++j)
      particular.body_force[i] += remote.slopes[j][i][j];
}

/** The displacement from the unstressed state, which is 0 at the user's origin. */
template <int dim>
void add_remote_strain(const Boundary<dim> &boundary, const Box<dim> &box, const Material &host,
                       const LoadSum<dim> &loads, ParticularSolution<dim> &particular)
{
  const auto remote = fit_remote_stress(boundary, box, loads);
  if (!remote.is_uniform || (!loads.remote_stresses_zz.empty() && !boundary.zone_names.empty()))
    throw InputError(
        std::string(remote.is_uniform ? "a remote stress along z" : "a remote stress that varies") +
        " has no displacement from the unstressed state, which zones and supports need. Set the "
        "Reference state to in situ.");
  const auto strain = host.shear_modulus() * strain_under(remote.at(box.centre()), host);
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < dim; ++j)
    {
      particular.strain[i][j] += strain[i][j];
      particular.translation[i] += strain[i][j] * boundary.frame.centre[j] / boundary.frame.length;
    }
}
} // namespace

template <int dim>
std::vector<ParticularSolution<dim>> particular_solutions(const Boundary<dim> &boundary,
                                                          const SolidParts<dim> &solid,
                                                          const LoadSum<dim> &loads)
{
  const auto fillings = fillings_of(boundary, solid);
  const double modulus = solid.host.shear_modulus();
  const bool is_in_situ = loads.reference_state == ReferenceState::in_situ;
  const bool has_gravity = loads.gravity.norm() > 0;
  if (has_gravity && !boundary.subdomains.back().is_bounded)
    throw InputError("gravity acts on bounded parts only, and there is none. Give the weight of "
                     "the unbounded solid as a remote stress that grows with depth.");
  const Box<dim> box = boundary.box();
  const LinearField<dim, double> temperature(
      boundary, box, [&](const dealii::Point<dim> &x) { return loads.temperature_change(x); });

  std::vector<ParticularSolution<dim>> all;
  for (const Subdomain<dim> &subdomain : boundary.subdomains)
  {
    const auto &[material, initial_stress] = fillings[subdomain.zone];
    ParticularSolution<dim> &own = all.emplace_back();
    own.bears_remote_stress =
        !loads.remote_stresses.empty() && !subdomain.body &&
        (!subdomain.is_bounded || (is_in_situ && initial_stress == InitialStress::remote));
    add_heat(boundary, material, temperature, modulus, own);
    if (!subdomain.is_bounded && own.bears_remote_stress && !is_in_situ &&
        solid.zones.size() + solid.supports.size() > 0)
      add_remote_strain(boundary, box, material, loads, own);
    if (subdomain.is_bounded && has_gravity)
      add_weight(boundary, subdomain, material, loads, modulus, own);
    // An inclusion moves with its host, which leaves the unknowns only what it disturbs.
    if (const Vec<dim> centre = subdomain.box.centre(); subdomain.is_bounded && !subdomain.body)
      own.translation = all[0].displacement(centre) - own.displacement(centre);
  }
  return all;
}

template std::vector<ParticularSolution<2>>
particular_solutions(const Boundary<2> &, const SolidParts<2> &, const LoadSum<2> &);
template std::vector<ParticularSolution<3>>
particular_solutions(const Boundary<3> &, const SolidParts<3> &, const LoadSum<3> &);
} // namespace StringBEM::internal
