// The seconds of a small solve, which python_overhead.py sets beside the same from Python.
//
// usage: benchmark_small_solve MESH DEGREE RUNS

#include "stopwatch.h"

#include <stringbem/stringbem.h>

#include <iostream>

namespace
{
using namespace StringBEM;

template <int dim>
double seconds_for(const SurfaceMesh<dim> &mesh, const unsigned int degree, const int runs)
{
  typename Surface<dim>::AdditionalData data;
  data.degree = degree;
  data.facets = Facets::remeshed;
  return Testing::best_time(
      runs,
      [&]
      {
        const TractionSolver<dim> solver(Surface<dim>(mesh, Domain::exterior, data),
                                         Material::from_young_poisson(1, 0.25));
        const Solution<dim> solution = solver.solve(Loads<dim>().add_pressure(1));
        if (!(solution.estimated_error() < 1) || !solution.warnings().empty())
          throw std::runtime_error("the solve is not to be trusted");
      });
}
} // namespace

int main(const int argc, char **argv)
{
  if (argc != 4)
  {
    std::cerr << "usage: benchmark_small_solve MESH DEGREE RUNS\n";
    return 2;
  }
  std::cout << std::visit([&](const auto &mesh)
                          { return seconds_for(mesh, std::stoi(argv[2]), std::stoi(argv[3])); },
                          read_mesh(argv[1]))
            << '\n';
}
