#include "coupling/trace_space.h"

#include "geometry/discretization.h"

#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

namespace StringBEM::internal
{
namespace
{
using Row = std::vector<std::pair<unsigned int, double>>;

/** Sorts a row, and adds up its entries for the same column. */
void merge(Row &row)
{
  std::sort(row.begin(), row.end());
  Row merged;
  for (const auto &[column, value] : row)
    if (!merged.empty() && merged.back().first == column)
      merged.back().second += value;
    else
      merged.emplace_back(column, value);
  row = std::move(merged);
}

Values multiply(const std::vector<Row> &rows, const Values &x)
{
  Values result(rows.size());
  for (std::size_t r = 0; r < rows.size(); ++r)
    for (const auto &[column, value] : rows[r])
      result[r] += value * x[column];
  return result;
}

/** Adds a times b to a sorted row. */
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

/** The factors of a sparse matrix. */
class SparseSolver
{
public:
  explicit SparseSolver(const std::vector<Row> &rows)
  {
    // deal.II's indices may have 64 bits.
    std::vector<std::vector<std::pair<Dof, double>>> entries;
    entries.reserve(rows.size());
    for (const Row &row : rows)
      entries.emplace_back(row.begin(), row.end());
    dealii::SparsityPattern pattern;
    pattern.copy_from(rows.size(), rows.size(), entries.begin(), entries.end());
    dealii::SparseMatrix<double> matrix(pattern);
    matrix.copy_from(entries.begin(), entries.end());
    factors.initialize(matrix);
  }

  Values solve(const Values &b) const
  {
    dealii::Vector<double> x(b.begin(), b.end());
    factors.solve(x);
    return {x.begin(), x.end()};
  }

private:
  dealii::SparseDirectUMFPACK factors;
};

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
  for (unsigned int i = 0; i < size(); ++i)
    if (const auto place = std::lower_bound(all_owned.begin(), all_owned.end(), dofs[i]);
        place != all_owned.end() && *place == dofs[i])
    {
      owned.indices.push_back(dofs[i]);
      owned_rows.push_back(place - all_owned.begin());
      owned_entries.push_back(i);
    }

  const Discretization<dim> &discretization = *surface.discretization();
  Values region_areas(discretization.boundary->components.size());
  mass.resize(size());
  regions.resize(size());
  nearest_nodes.resize(size());
  Values largest(size());
  for (std::size_t k = 0; k < surface.n_nodes(); ++k)
  {
    const auto node = surface.node(k);
    const unsigned int region = discretization.patches[discretization.nodes.patch_of(k)].component;
    std::array<Row, dim> rows;
    if (node.cell < interface.faces.size())
    {
      region_areas[region] += node.weight;
      const auto &face = interface.faces[node.cell];
      const Values values = interface.shape_values(face.number, node.reference_point);
      for (std::size_t j = 0; j < face.terms.size(); ++j)
        for (const auto &[dof, weight] : face.terms[j])
          rows[j % dim].emplace_back(std::lower_bound(dofs.begin(), dofs.end(), dof) - dofs.begin(),
                                     weight * values[j / dim]);
    }
    for (int d = 0; d < dim; ++d)
    {
      merge(rows[d]);
      for (const auto &[i, value] : rows[d])
      {
        add_product(node.weight * value, rows[d], mass[i]);
        regions[i] = region;
        if (value > largest[i])
        {
          largest[i] = value;
          nearest_nodes[i] = k;
        }
      }
      if (k >= discretization.begin_node() && k < discretization.end_node())
      {
        basis.push_back(rows[d]);
        weights.push_back(node.weight);
        on_interface.push_back(node.cell < interface.faces.size() ? 1 : 0);
      }
    }
  }
  mass_solver = std::make_shared<SparseSolver>(mass);

  for (unsigned int i = 0; i < size(); ++i)
    for (const auto &[j, value] : mass[i])
      if (j == i)
        areas.push_back(value);
  const Values traces = sum_by_region(areas, Values(size(), 1));
  for (unsigned int i = 0; i < size(); ++i)
  {
    const double area = region_areas[regions[i]];
    areas[i] *= dim * area / traces[i];
    radii.push_back(dim == 2 ? area / (2 * pi) : std::sqrt(area / (4 * pi)));
  }
}

template <int dim>
Values TraceSpace<dim>::at_nodes(const Values &x) const
{
  return multiply(basis, x);
}

template <int dim>
Values TraceSpace<dim>::integrate(const Values &nodal) const
{
  Values result(size());
  for (std::size_t r = 0; r < basis.size(); ++r)
    for (const auto &[i, value] : basis[r])
      result[i] += value * weights[r] * nodal[r];
  ranks.sum(result);
  return result;
}

template <int dim>
Values TraceSpace<dim>::solve_mass(const Values &b) const
{
  return mass_solver->solve(b);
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
  for (std::size_t i = 0; i < size(); ++i)
    result[i] = sums[regions[i]];
  return result;
}

template <int dim>
void TraceSpace<dim>::make_half_laplacian() const
{
  // A graph Laplacian on the pattern of M is close enough, and needs only the functions' centres.
  std::vector<dealii::Point<dim>> centres(size());
  for (int d = 0; d < dim; ++d)
  {
    const Values coordinates = project(sample(
        [&](const auto &node)
        {
          dealii::Tensor<1, dim> all;
          for (int c = 0; c < dim; ++c)
            all[c] = node.position[d];
          return all;
        }));
    for (std::size_t i = 0; i < size(); ++i)
      centres[i][d] = coordinates[i];
  }

  laplacian = mass;
  double highest = 0;
  for (unsigned int i = 0; i < size(); ++i)
  {
    double diagonal = areas[i] / (radii[i] * radii[i]);
    for (auto &[j, value] : laplacian[i])
      if (j != i)
      {
        value = -2. * (dim - 1) / centres[i].distance_square(centres[j]) *
                std::sqrt(areas[i] * areas[j] / ((mass[i].size() - 1.) * (mass[j].size() - 1.)));
        diagonal -= value;
      }
    for (auto &[j, value] : laplacian[i])
      if (j == i)
        value = diagonal;
    highest = std::max(highest, std::sqrt(diagonal / areas[i]));
  }

  // The trapezoidal rule in log t, for 1 / sqrt(x) = 2 / pi times the integral of dt / (x + t^2).
  constexpr double ratio = 5;
  for (double t = 1 / *std::max_element(radii.begin(), radii.end()); t < ratio * highest;
       t *= ratio)
  {
    Rows shifted = laplacian;
    for (unsigned int i = 0; i < size(); ++i)
      add_product(t * t, {{i, areas[i]}}, shifted[i]);
    shifts.push_back({2 / pi * std::log(ratio) * t, std::make_shared<SparseSolver>(shifted)});
  }
}

template <int dim>
Values TraceSpace<dim>::half_laplacian(const Values &x) const
{
  std::call_once(has_half_laplacian, [this] { make_half_laplacian(); });
  const Values product = multiply(laplacian, x);
  Values result(size());
  for (const Shift &shift : shifts)
    result = plus(std::move(result), shift.solver->solve(product), shift.weight);
  return result;
}

template <int dim>
Values TraceSpace<dim>::from_owned(const Values &values) const
{
  Values result(size());
  for (std::size_t k = 0; k < owned_entries.size(); ++k)
    result[owned_entries[k]] = values[k];
  ranks.sum(result);
  return result;
}

template <int dim>
Values TraceSpace<dim>::to_owned(const Values &x) const
{
  Values result(owned_entries.size());
  for (std::size_t k = 0; k < result.size(); ++k)
    result[k] = x[owned_entries[k]];
  return result;
}

template class TraceSpace<2>;
template class TraceSpace<3>;
} // namespace StringBEM::internal
