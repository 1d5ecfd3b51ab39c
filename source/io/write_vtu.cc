#include <stringbem/io/write_vtu.h>

#include "base/batch.h"
#include "base/ranks.h"
#include "io/fields.h"
#include "io/vtu_file.h"
#include "io/whole_file.h"

#include <stringbem/kernels/stress_measures.h>

#include <algorithm>

namespace StringBEM
{
namespace
{
using namespace internal;
using CellType = VtuFile::CellType;

template <int dim>
std::array<double, 3> padded(const dealii::Tensor<1, dim> &vector)
{
  return {vector[0], vector[1], dim == 3 ? vector[dim - 1] : 0};
}

/** The directions of principal_stresses(), with their largest entries positive, or all NaN. */
std::array<dealii::Tensor<1, 3>, 3>
principal_directions(const dealii::SymmetricTensor<2, 3> &stress)
{
  std::array<dealii::Tensor<1, 3>, 3> directions;
  const double size = stress.norm();
  if (!std::isfinite(size))
  {
    directions.fill(dealii::Tensor<1, 3>({NAN, NAN, NAN}));
    return directions;
  }
  const auto pairs = dealii::eigenvectors(size > 0 ? stress / size : stress);
  for (int k = 0; k < 3; ++k)
  {
    const dealii::Tensor<1, 3> &v = pairs[k].second;
    const auto [least, most] = std::minmax({v[0], v[1], v[2]});
    directions[k] = (most >= -least ? 1. : -1.) * v;
  }
  return directions;
}

/** Adds the field that `get` takes from each item, as an array. */
template <typename Item, typename Get>
void add_field(VtuFile &file, const std::string &name, const std::vector<Item> &items,
               const Get &get)
{
  constexpr std::size_t components = std::tuple_size_v<std::invoke_result_t<Get, Item>>;
  std::vector<double> values;
  values.reserve(components * items.size());
  for (const Item &item : items)
    for (const double value : get(item))
      values.push_back(value);
  file.add_point_field(name, components, values);
}

void add_stresses(VtuFile &file, const std::vector<dealii::SymmetricTensor<2, 3>> &stresses)
{
  add_field(file, "stress", stresses,
            [](const auto &stress)
            {
              std::array<double, n_stress_components(3)> values{};
              for (int k = 0; k < n_stress_components(3); ++k)
                values[k] = stress[stress_index(3, k).first][stress_index(3, k).second];
              return values;
            });
  add_field(file, "von_mises", stresses, [](const auto &s) { return std::array{von_mises(s)}; });

  std::vector<std::array<double, 3>> principal(stresses.size());
  std::transform(stresses.begin(), stresses.end(), principal.begin(), principal_stresses);
  add_field(file, "principal_stresses", principal, [](const auto &p) { return p; });
  std::vector<std::array<dealii::Tensor<1, 3>, 3>> directions(stresses.size());
  std::transform(stresses.begin(), stresses.end(), directions.begin(), principal_directions);
  for (int k = 0; k < 3; ++k)
    add_field(file, "principal_direction_" + std::to_string(k + 1), directions,
              [k](const auto &d) { return padded(d[k]); });
}

template <int dim, typename Value>
void add_values(VtuFile &file, const std::vector<dealii::Point<dim>> &points,
                const std::vector<Value> &values, const std::vector<unsigned int> &zones,
                const Solution<dim> &solution, const VtuSettings &settings)
{
  add_field(file, "displacement", values, [](const Value &v) { return padded(v.displacement); });
  std::vector<dealii::SymmetricTensor<2, 3>> stresses(values.size());
  run_in_batches(
      [&]
      {
        for (std::size_t k = 0; k < values.size(); ++k)
          stresses[k] = solution.full_stress(values[k].stress, points[k], zones[k]);
      });
  add_stresses(file, stresses);
  if (!has_strength(settings))
    return;
  const ZoneStrengths strengths(settings, solution.surface().zone_names());
  std::vector<double> factors(values.size());
  for (std::size_t k = 0; k < values.size(); ++k)
    factors[k] = strengths.factor(principal_stresses(stresses[k]), zones[k]);
  file.add_point_field("strength_factor", 1, factors);
}

/** Adds the flat pieces of a patch whose lattice starts at the point `first`; returns how many. */
std::size_t add_pieces(VtuFile &file, const CellShape shape, const std::int64_t first, const int n)
{
  if (shape == CellShape::segment)
  {
    for (int i = 0; i < n; ++i)
      file.add_cell(CellType::line, {first + i, first + i + 1});
    return n;
  }
  std::int64_t row = first;
  for (int j = 0; j < n; ++j)
  {
    const int width = shape == CellShape::triangle ? n - j : n;
    const std::int64_t above = row + width + 1;
    for (int i = 0; i < width; ++i)
      if (shape == CellShape::quadrilateral)
        file.add_cell(CellType::quadrilateral, {row + i, row + i + 1, above + i + 1, above + i});
      else
      {
        file.add_cell(CellType::triangle, {row + i, row + i + 1, above + i});
        if (i + 1 < width)
          file.add_cell(CellType::triangle, {row + i + 1, above + i + 1, above + i});
      }
    row = above;
  }
  return n * n;
}

template <int dim>
VtuFile surface_file(const Solution<dim> &solution, const VtuSettings &settings)
{
  const unsigned int n = settings.subdivisions.value_or((4 - dim) * solution.surface().degree());
  VtuFile file;
  std::vector<SurfaceValue<dim>> values;
  std::vector<std::uint32_t> ids, zones_of_cells, zones_of_points;
  std::vector<std::uint8_t> interfaces, supported;
  std::vector<double> errors;
  for (const PatchValues<dim> &patch : solution.on_patches(n))
  {
    const std::size_t n_pieces = add_pieces(file, patch.shape, values.size(), n);
    ids.insert(ids.end(), n_pieces, patch.material_id);
    zones_of_cells.insert(zones_of_cells.end(), n_pieces, patch.zone);
    zones_of_points.insert(zones_of_points.end(), patch.values.size(), patch.zone);
    interfaces.insert(interfaces.end(), n_pieces, patch.is_interface);
    supported.insert(supported.end(), n_pieces, patch.is_supported);
    errors.insert(errors.end(), n_pieces, patch.estimated_error);
    values.insert(values.end(), patch.values.begin(), patch.values.end());
  }
  std::vector<dealii::Point<dim>> points;
  points.reserve(values.size());
  for (const SurfaceValue<dim> &value : values)
    file.add_point(padded(points.emplace_back(value.position)));
  add_values(file, points, values, zones_of_points, solution, settings);
  add_field(file, "traction", values, [](const auto &v) { return padded(v.traction); });
  add_field(file, "normal", values, [](const auto &v) { return padded(v.normal); });

  file.add_cell_field("material_id", ids);
  file.add_cell_field("estimated_error", errors);
  if (!solution.surface().zone_names().empty())
  {
    file.add_cell_field("zone", zones_of_cells);
    file.add_cell_field("interface", interfaces);
  }
  if (!solution.reactions().empty())
    file.add_cell_field("supported", supported);
  for (const auto &[name, members] : settings.groups)
  {
    std::vector<std::uint8_t> inside(ids.size());
    for (std::size_t k = 0; k < ids.size(); ++k)
      inside[k] = members.count(ids[k]);
    file.add_cell_field(name, inside);
  }
  return file;
}

/** Whether the edges span the space, in the opposite sense to the axes. */
template <int dim>
bool is_left_handed(const SampleGrid<dim> &grid)
{
  dealii::Tensor<2, dim> edges;
  for (std::size_t k = 0; k < grid.edges.size(); ++k)
    edges[k] = grid.edges[k].vector;
  return dealii::determinant(edges) < 0;
}

template <int dim>
void add_grid_cells(VtuFile &file, const SampleGrid<dim> &grid,
                    const std::vector<FieldValue<dim>> &values)
{
  // VTK goes round the bottom of a cell, then round its top.
  std::vector<std::int64_t> corners = {0};
  std::vector<std::int64_t> starts = {0};
  std::int64_t stride = 1;
  for (const auto &edge : grid.edges)
  {
    const std::size_t n_corners = corners.size();
    for (std::size_t k = 0; k < n_corners; ++k)
      corners.push_back(stride + corners[n_corners == 2 ? 1 - k : k]);
    const std::size_t n_starts = starts.size();
    for (std::size_t k = n_starts; k < n_starts * edge.cells; ++k)
      starts.push_back(starts[k - n_starts] + stride);
    stride *= edge.cells + 1;
  }
  if (is_left_handed(grid))
    for (std::size_t k = 0; k < corners.size(); k += 4)
      std::swap(corners[k + 1], corners[k + 3]);
  constexpr std::array types = {CellType::line, CellType::quadrilateral, CellType::hexahedron};
  for (const std::int64_t start : starts)
  {
    std::vector<std::int64_t> cell = corners;
    for (std::int64_t &corner : cell)
      corner += start;
    if (std::all_of(cell.begin(), cell.end(), [&](const auto k) { return values[k].in_material; }))
      file.add_cell(types[grid.edges.size() - 1], cell);
  }
}
} // namespace

template <int dim>
std::filesystem::path write_vtu(const Solution<dim> &solution, const std::filesystem::path &path,
                                const VtuSettings &settings)
{
  const Ranks ranks(solution.surface().communicator());
  if (ranks.size() == 1)
  {
    WholeFile(path, surface_file(solution, settings).text()).commit();
    return path;
  }

  std::vector<std::string> names(ranks.size());
  for (unsigned int rank = 0; rank < ranks.size(); ++rank)
    names[rank] = path.stem().string() + "_" + std::to_string(rank) + ".vtu";
  std::filesystem::path index_path = path;
  index_path.replace_extension(".pvtu");

  // No rank replaces its piece before all have written theirs.
  std::vector<std::unique_ptr<WholeFile>> files;
  ranks.together(
      [&]
      {
        const VtuFile file = surface_file(solution, settings);
        files.push_back(
            std::make_unique<WholeFile>(path.parent_path() / names[ranks.rank()], file.text()));
        if (ranks.rank() == 0)
          files.push_back(std::make_unique<WholeFile>(index_path, file.index(names)));
      });
  ranks.together(
      [&]
      {
        for (const auto &file : files)
          file->commit();
      });
  return index_path;
}

template <int dim>
std::size_t write_vtu(const Solution<dim> &solution, const SampleGrid<dim> &grid,
                      const std::filesystem::path &path, const VtuSettings &settings)
{
  const std::vector<dealii::Point<dim>> points = grid.points();
  const std::vector<FieldValue<dim>> values =
      evaluate_together(solution, points, settings.progress, path.filename());
  const Ranks ranks(solution.surface().communicator());
  ranks.together(
      [&]
      {
        if (ranks.rank() != 0)
          return;
        VtuFile file;
        for (const dealii::Point<dim> &point : points)
          file.add_point(padded(point));
        add_grid_cells(file, grid, values);
        std::vector<unsigned int> zones(values.size());
        std::transform(values.begin(), values.end(), zones.begin(),
                       [](const auto &value) { return value.zone; });
        add_values(file, points, values, zones, solution, settings);
        if (!solution.surface().zone_names().empty())
          file.add_point_field("zone", 1, {zones.begin(), zones.end()});
        WholeFile(path, file.text()).commit();
      });
  return std::count_if(values.begin(), values.end(), [](const auto &v) { return !v.in_material; });
}

void write_vtu(const std::vector<GeometryError::Place> &places, const std::filesystem::path &path)
{
  VtuFile file;
  for (const GeometryError::Place &place : places)
    for (std::size_t k = 0; k < place.size(); ++k)
    {
      const std::int64_t point = file.add_point(place[k]);
      if (place.size() == 1)
        file.add_cell(CellType::vertex, {point});
      else if (k > 0)
        file.add_cell(CellType::line, {point - 1, point});
    }
  WholeFile(path, file.text()).commit();
}

template <int dim>
std::map<std::string, std::set<unsigned int>> group_fields(const SurfaceMesh<dim> &mesh)
{
  std::map<std::string, std::set<unsigned int>> fields;
  for (const auto &group : mesh.groups)
    fields["group " + (group.name.empty() ? std::to_string(group.number) : group.name)].insert(
        group.material_ids.begin(), group.material_ids.end());
  return fields;
}

template std::map<std::string, std::set<unsigned int>> group_fields(const SurfaceMesh<2> &);
template std::map<std::string, std::set<unsigned int>> group_fields(const SurfaceMesh<3> &);
template std::filesystem::path write_vtu(const Solution<2> &, const std::filesystem::path &,
                                         const VtuSettings &);
template std::filesystem::path write_vtu(const Solution<3> &, const std::filesystem::path &,
                                         const VtuSettings &);
template std::size_t write_vtu(const Solution<2> &, const SampleGrid<2> &,
                               const std::filesystem::path &, const VtuSettings &);
template std::size_t write_vtu(const Solution<3> &, const SampleGrid<3> &,
                               const std::filesystem::path &, const VtuSettings &);
} // namespace StringBEM
