#include "app/coordinates.h"
#include "app/model.h"
#include "base/batch.h"
#include "fields/facet_warnings.h"
#include "io/fields.h"
#include "python/bindings.h"

#include <stringbem/kernels/stress_measures.h>

namespace StringBEM::Python
{
namespace
{
using namespace internal;

/** Makes rows that start with the displacement, the 3D stress, the strength factor and the zone. */
template <int dim>
class FieldRows
{
public:
  static constexpr std::size_t n_columns = dim + 9 + 2;

  FieldRows(const Solution<dim> &solution, const App::Model<dim> &model)
      : solution(solution), strengths(model.vtu, solution.surface().zone_names()),
        has_factor(has_strength(model.vtu))
  {
  }

  template <typename Value>
  void append(const Value &value, const dealii::Point<dim> &point, const unsigned int zone,
              Table &table) const
  {
    const auto stress = solution.full_stress(value.stress, point, zone);
    table.append(value.displacement);
    table.append(stress);
    table.append(has_factor ? strengths.factor(principal_stresses(stress), zone) : NAN);
    table.append(zone);
  }

private:
  const Solution<dim> &solution;
  ZoneStrengths strengths;
  bool has_factor;
};

template <int dim>
Table values_at(const Solution<dim> &solution, const App::Model<dim> &model,
                const py::buffer &array)
{
  const auto points = points_of<dim>(array);
  const py::gil_scoped_release release;
  const std::vector<FieldValue<dim>> values = solution.evaluate(points);
  const FieldRows<dim> rows(solution, model);
  return in_batches(
      [&]
      {
        Table table{rows.n_columns};
        for (std::size_t k = 0; k < points.size(); ++k)
          rows.append(values[k], points[k], values[k].zone, table);
        return table;
      });
}

/** Rows of the position, the displacement and the tilt. */
template <int dim>
Table values_on_ground(const Solution<dim> &solution, const py::buffer &array)
{
  const auto places = points_of<dim - 1>(array);
  const py::gil_scoped_release release;
  Table table{3 * dim - 1};
  for (const GroundValue<dim> &value : solution.on_ground(places))
  {
    table.append(value.position);
    table.append(value.displacement);
    table.append(value.tilt);
  }
  return table;
}

/**
 * For the points of the patches' lattices, FieldRows with the position, normal and traction. For
 * the patches, rows of the number of points, the material id, and whether they are
 * interfaces and supported.
 */
template <int dim>
std::pair<Table, Table> values_on_patches(const Solution<dim> &solution,
                                          const App::Model<dim> &model,
                                          const unsigned int subdivisions)
{
  const std::vector<PatchValues<dim>> patches = solution.on_patches(subdivisions);
  const FieldRows<dim> rows(solution, model);
  const auto tabulate = [&]
  {
    Table of_points{rows.n_columns + 3 * dim}, of_patches{4};
    for (const PatchValues<dim> &patch : patches)
    {
      of_patches.values.insert(of_patches.values.end(),
                               {double(patch.values.size()), double(patch.material_id),
                                double(patch.is_interface), double(patch.is_supported)});
      for (const SurfaceValue<dim> &value : patch.values)
      {
        rows.append(value, value.position, patch.zone, of_points);
        of_points.append(value.position);
        of_points.append(value.normal);
        of_points.append(value.traction);
      }
    }
    return std::pair(std::move(of_points), std::move(of_patches));
  };
  return in_batches(tabulate);
}

/** A row for the peak, and perhaps one for the largest stress away from it: the von Mises stress,
 * its error, the distance from singular lines, the position and the stress. */
template <int dim>
Table peak_rows(const Solution<dim> &solution)
{
  const PeakStress<dim> peak = solution.peak_stress();
  Table table{3 + dim + dim * dim};
  const auto append = [&](const auto &value, const double distance)
  {
    table.values.insert(table.values.end(), {value.von_mises, value.estimated_error, distance});
    table.append(value.position);
    for (int k = 0; k < dim * dim; ++k)
      table.append(value.stress[k / dim][k % dim]);
  };
  append(peak, 0);
  if (peak.away)
    append(*peak.away, peak.away->distance);
  return table;
}

template <int dim>
auto reactions_by_name(const Solution<dim> &solution)
{
  std::map<std::string, std::array<std::vector<double>, 2>> reactions;
  for (const auto &[name, reaction] : solution.reactions())
    reactions[name] = {App::variables<dim>({reaction.force}), App::variables<3>({reaction.moment})};
  return reactions;
}

template <int dim>
void write_grid(const Solution<dim> &solution, const App::Model<dim> &model,
                const std::string &path, const py::buffer &origin_and_edges,
                const std::vector<unsigned int> &cells)
{
  const auto vectors = points_of<dim>(origin_and_edges);
  SampleGrid<dim> grid{vectors.at(0), {}};
  for (std::size_t k = 1; k < vectors.size(); ++k)
    grid.edges.push_back({vectors[k], cells.at(k - 1)});
  const py::gil_scoped_release release;
  write_vtu(solution, grid, path, model.vtu);
}
} // namespace

template <int dim>
void bind_solution(py::module_ &module)
{
  using Own = Solution<dim>;
  py::class_<Own>(module, "Solution")
      .def("evaluate", &values_at<dim>)
      .def("on_ground", &values_on_ground<dim>)
      .def("on_patches", &values_on_patches<dim>, WithoutGil())
      .def("peak", &peak_rows<dim>, WithoutGil())
      .def("reactions", &reactions_by_name<dim>)
      .def("estimated_error", &Own::estimated_error, WithoutGil())
      .def("warnings", &Own::warnings, WithoutGil())
      .def("is_too_thin",
           [](const Own &solution) { return is_too_thin(solution.implementation()); })
      .def("surface", &Own::surface)
      .def("statistics",
           [](const Own &solution)
           {
             const SolveStatistics &all = solution.statistics();
             return std::tuple(App::name_of(all.formulation), all.iterations, all.residual,
                               all.removed_imbalance, all.reaction_mismatch);
           })
      .def(
          "write_surface",
          [](const Own &solution, const App::Model<dim> &model, const std::string &path,
             const std::optional<unsigned int> subdivisions)
          {
            VtuSettings settings = model.vtu;
            settings.subdivisions = subdivisions ? subdivisions : settings.subdivisions;
            write_vtu(solution, path, settings);
          },
          WithoutGil())
      .def("write_grid", &write_grid<dim>);
}

template void bind_solution<2>(py::module_ &);
template void bind_solution<3>(py::module_ &);
} // namespace StringBEM::Python
