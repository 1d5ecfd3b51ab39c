// A steel bracket from a STEP file, clamped under its leg and loaded at the end of its arm.

#include <stringbem/stringbem.h>

#include <iostream>

namespace
{
using namespace dealii;
using namespace StringBEM;

// Millimetres and newtons, so stresses are in megapascals.
constexpr double load = 500, width = 20, thickness = 8;

bool run()
{
  // The faces of a CAD model are groups already, but a condition is easier to read than "face 7".
  SurfaceMesh<3> mesh = read_mesh<3>(MODEL);
  add_group(mesh, "foot", [](const std::array<double, 3> &x) { return x[2] < -30 + 1e-6; });
  add_group(mesh, "tip", [](const std::array<double, 3> &x) { return x[0] > 60 - 1e-6; });

  Solid<3> solid(Material::from_young_poisson(210e3, 0.3));
  solid.hold("foot", material_ids(mesh, "foot"), Support<3>::clamp());
  Loads<3> loads;
  loads.add_force(Point<3>(0, 0, -load), material_ids(mesh, "tip"));

  AdaptiveSettings settings;
  settings.target_error = 1e-2;
  settings.tolerance = 1e-4;
  const auto result =
      solve_adaptively(Surface<3>(mesh, Domain::interior, {4}), solid, loads, settings);
  const Solution<3> &solution = result.solution;
  write_vtu(solution, "bracket.vtu");

  // The stress at the rim of a clamp is singular, so the largest one away from it is what counts.
  const PeakStress<3> peak = solution.peak_stress();
  if (!result.target_met() || !peak.away)
    throw std::runtime_error("No finite peak was found. " + result.shortfall);
  const Reaction<3> &reaction = solution.reactions().at("foot");

  // Halfway along the arm, the stress is that of a beam.
  const double bending = solution.stress({37, width / 2, thickness})[0][0];
  const double of_beam = 6 * load * (60 - 37) / (width * thickness * thickness);

  std::cout.precision(4);
  std::cout << solution.surface().n_nodes() << " nodes, estimated error "
            << solution.estimated_error() << '\n'
            << "the tip sinks by " << -solution.displacement({60, width / 2, thickness / 2})[2]
            << " mm\n"
            << "the foot bears " << reaction.force[2] << " N of " << load << '\n'
            << "the largest stress is " << peak.away->von_mises << " MPa, at "
            << peak.away->position << '\n'
            << "halfway along the arm it is " << bending << " MPa, and in a beam " << of_beam
            << '\n';
  return std::abs(reaction.force[2] / load - 1) < 1e-2 && std::abs(bending / of_beam - 1) < 3e-2;
}
} // namespace

int main()
{
  try
  {
    if (run())
      return 0;
    std::cerr << "The reaction or the stress in the arm is wrong.\n";
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
  }
  return 1;
}
