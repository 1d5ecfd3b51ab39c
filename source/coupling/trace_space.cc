#include "coupling/trace_space.h"

#include "geometry/discretization.h"

namespace StringBEM::internal
{
namespace
{
using Row = SparseRows::Row;

/** The mass matrix is part of the equations, and the Laplacian only of a preconditioner. */
constexpr double residual_of_mass = 1e-15, residual_of_laplacian = 1e-4;

/** Adds a times b to a row. Both are sorted. */
void add_product(const double a, const Row &b, Row &row)
{
  auto place = row.begin();
  for (const auto &[column, value] : b)
  {
    while (place != row.end() && place->first < column)
      ++place;
    if (place == row.end() || place->first != column)
      place = row.emplace(place, column, 0.);
    place->second += a * value;
  }
}
} // namespace

template <int dim>
TraceSpace<dim>::TraceSpace(const Interface<dim> &interface, const Surface<dim> &surface)
    : surface(surface), owned{{}, interface.unknowns.owned.n_dofs, surface.communicator()},
      ranks(interface.unknowns.ranks)
{
  for (const auto &face : interface.faces)
    for (const auto &terms : face.terms)
      for (const auto &term : terms)
        dofs.push_back(term.dof);
  std::sort(dofs.begin(), dofs.end());
  dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
  const std::vector<Dof> &all_owned = interface.unknowns.owned.indices;
  for (const Dof dof : dofs)
    if (const auto place = std::lower_bound(all_owned.begin(), all_owned.end(), dof);
        place != all_owned.end() && *place == dof)
    {
      owned.indices.push_back(dof);
      owned_rows.push_back(place - all_owned.begin());
    }
  assemble(interface);
  inverse_mass = invert(mass, Conditioning::like_a_mass, residual_of_mass);

  const Discretization<dim> &discretization = *surface.discretization();
  Values region_areas(discretization.boundary->components.size());
  for (std::size_t k = discretization.begin_node(); k < discretization.end_node(); ++k)
  {
    const auto node = surface.node(k);
    const bool is_on_interface = node.cell < interface.faces.size();
    weights.insert(weights.end(), dim, node.weight);
    on_interface.insert(on_interface.end(), dim, is_on_interface ? 1 : 0);
    if (is_on_interface)
      region_areas[discretization.patches[discretization.nodes.patch_of(k)].component] +=
          node.weight;
  }
  ranks.sum(region_areas);
  areas = mass.diagonal();
  const Values traces = sum_by_region(areas, Values(size(), 1));
  for (std::size_t i = 0; i < size(); ++i)
  {
    const double area = region_areas[regions[i]];
    areas[i] *= dim * area / traces[i];
    radii.push_back(dim == 2 ? area / (2 * pi) : std::sqrt(area / (4 * pi)));
  }
}

template <int dim>
void TraceSpace<dim>::assemble(const Interface<dim> &interface)
{
  // The entries count through the ranks.
  const Values by_rank = ranks.gather({owned.indices.begin(), owned.indices.end()});
  std::vector<std::size_t> entries(dofs.size());
  for (std::size_t i = 0; i < by_rank.size(); ++i)
    entries[index_of(Dof(by_rank[i]))] = i;
  const std::size_t first = ranks.offsets(size())[ranks.rank()];
  const Span own{first, first + size()};
  const auto is_own = [&](const std::size_t entry)
  {
    return entry >= own.begin && entry < own.end;
  };

  const Discretization<dim> &patches = *surface.discretization();
  std::vector<Row> basis_rows(dim * patches.n_owned_nodes()), mass_rows(size());
  regions.resize(size());
  nearest_nodes.resize(size());
  Values largest(size());
  for (std::size_t p = 0; p < patches.patches.size(); ++p)
  {
    if (patches.patches[p].cell >= interface.faces.size())
      continue;
    const auto &face = interface.faces[patches.patches[p].cell];
    const bool has_own_nodes = p >= patches.begin_patch && p < patches.end_patch;
    bool has_own_entries = false;
    std::vector<Row> terms(face.terms.size());
    for (std::size_t j = 0; j < terms.size(); ++j)
      for (const auto &[dof, weight] : face.terms[j])
      {
        const std::size_t entry = entries[index_of(dof)];
        add_product(weight, {{entry, 1.}}, terms[j]);
        has_own_entries = has_own_entries || is_own(entry);
      }
    if (!has_own_nodes && !has_own_entries)
      continue;
    for (std::size_t k = patches.nodes.first[p]; k < patches.nodes.first[p + 1]; ++k)
    {
      const auto node = surface.node(k);
      const Values values = interface.shape_values(face.number, node.reference_point);
      for (int d = 0; d < dim; ++d)
      {
        Row row;
        for (std::size_t j = d; j < terms.size(); j += dim)
          add_product(values[j / dim], terms[j], row);
        for (const auto &[entry, value] : row)
          if (const std::size_t i = entry - own.begin; is_own(entry))
          {
            add_product(node.weight * value, row, mass_rows[i]);
            regions[i] = patches.patches[p].component;
            if (value > largest[i])
            {
              largest[i] = value;
              nearest_nodes[i] = k;
            }
          }
        if (has_own_nodes)
          basis_rows[dim * (k - patches.begin_node()) + d] = std::move(row);
      }
    }
  }
  basis = SparseRows(std::move(basis_rows), own, ranks);
  mass = SparseRows(std::move(mass_rows), own, ranks);
}

template <int dim>
Values TraceSpace<dim>::at_nodes(const Values &x) const
{
  return basis.times(x);
}

template <int dim>
Values TraceSpace<dim>::integrate(const Values &nodal) const
{
  return basis.transposed_times(times(nodal, weights));
}

template <int dim>
Values TraceSpace<dim>::solve_mass(const Values &b) const
{
  return inverse_mass(b);
}

template <int dim>
Values TraceSpace<dim>::sample(
    const std::function<dealii::Tensor<1, dim>(const typename Surface<dim>::Node &)> &field) const
{
  Values result;
  ranks.together(
      [&]
      {
        for (std::size_t k = surface.owned_nodes().first; k < surface.owned_nodes().second; ++k)
        {
          const dealii::Tensor<1, dim> value = field(surface.node(k));
          for (int d = 0; d < dim; ++d)
            result.push_back(value[d]);
        }
      });
  return result;
}

template <int dim>
Values TraceSpace<dim>::sum_by_region(const Values &x, const Values &y) const
{
  Values sums(surface.discretization()->boundary->components.size()), result(size());
  for (std::size_t i = 0; i < size(); ++i)
    sums[regions[i]] += x[i] * y[i];
  ranks.sum(sums);
  for (std::size_t i = 0; i < size(); ++i)
    result[i] = sums[regions[i]];
  return result;
}

template <int dim>
void TraceSpace<dim>::make_half_laplacian() const
{
  // A graph Laplacian on the pattern of M is close enough, and needs only the functions' centres.
  const Values all_areas = mass.with_copies(areas);
  std::vector<dealii::Point<dim>> centres(all_areas.size());
  for (int d = 0; d < dim; ++d)
  {
    const Values coordinates = mass.with_copies(project(sample(
        [&](const auto &node)
        {
          dealii::Tensor<1, dim> all;
          for (int c = 0; c < dim; ++c)
            all[c] = node.position[d];
          return all;
        })));
    for (std::size_t i = 0; i < centres.size(); ++i)
      centres[i][d] = coordinates[i];
  }
  Values neighbours;
  for (const Row &row : mass.rows)
    neighbours.push_back(row.size() - 1.);
  neighbours = mass.with_copies(std::move(neighbours));

  laplacian = mass;
  const auto add_to_diagonal = [](const std::size_t i, const double term, SparseRows &matrix)
  {
    for (auto &[j, value] : matrix.rows[i])
      value += j == i ? term : 0;
  };
  double highest = 0, widest = 0;
  for (std::size_t i = 0; i < size(); ++i)
  {
    double diagonal = areas[i] / (radii[i] * radii[i]);
    for (auto &[j, value] : laplacian.rows[i])
    {
      value = j == i ? 0
                     : -2. * (dim - 1) / centres[i].distance_square(centres[j]) *
                           std::sqrt(all_areas[i] * all_areas[j] / (neighbours[i] * neighbours[j]));
      diagonal -= value;
    }
    add_to_diagonal(i, diagonal, laplacian);
    highest = std::max(highest, std::sqrt(diagonal / areas[i]));
    widest = std::max(widest, radii[i]);
  }
  highest = ranks.max(highest);

  // The trapezoidal rule in log t, for 1 / sqrt(x) = 2 / pi times the integral of dt / (x + t^2).
  constexpr double ratio = 5;
  for (double t = 1 / ranks.max(widest); t < ratio * highest; t *= ratio)
  {
    SparseRows shifted = laplacian;
    for (std::size_t i = 0; i < size(); ++i)
      add_to_diagonal(i, t * t * areas[i], shifted);
    shifts.push_back({2 / pi * std::log(ratio) * t,
                      invert(shifted, Conditioning::like_a_laplacian, residual_of_laplacian)});
  }
}

template <int dim>
Values TraceSpace<dim>::half_laplacian(const Values &x) const
{
  std::call_once(has_half_laplacian, [this] { make_half_laplacian(); });
  const Values product = laplacian.times(x);
  Values result(size());
  for (const Shift &shift : shifts)
    result = plus(std::move(result), shift.solve(product), shift.weight);
  return result;
}

template <int dim>
dealii::Point<dim> TraceSpace<dim>::place_of(const Dof dof) const
{
  const auto entry = std::find(owned.indices.begin(), owned.indices.end(), dof);
  const double node =
      entry == owned.indices.end() ? 0 : nearest_nodes[entry - owned.indices.begin()];
  return surface.node(static_cast<std::size_t>(ranks.max(node))).position;
}

template class TraceSpace<2>;
template class TraceSpace<3>;
} // namespace StringBEM::internal
