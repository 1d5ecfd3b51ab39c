#include <stringbem/solver/solution_function.h>

#include "fields/solution_data.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/lac/vector.h>

namespace StringBEM
{
using namespace internal;

namespace
{
constexpr unsigned int n_components_of(const int dim, const Field field)
{
  return field == Field::displacement ? dim : n_stress_components(dim);
}

template <int dim, typename Value>
double component_of(const Value &value, const Field field, const unsigned int component)
{
  if (component >= n_components_of(dim, field))
    throw InputError("the field has no component " + std::to_string(component) + ".");
  const auto [i, j] = stress_index(dim, component);
  return field == Field::displacement ? value.displacement[component] : value.stress[i][j];
}

/** The point that `part` maps to `image`, by Newton's method. Far outside it is only roughly so. */
Ref preimage(const Part &part, const Ref &image)
{
  Ref at{};
  for (int iteration = 0; iteration < 8; ++iteration)
  {
    // The map is linear along each coordinate, so these differences are its derivatives.
    const Ref gap = image - part(at), a = part.offset(at + Ref{{1, 0}}) - part.offset(at);
    const Ref b = part.shape == CellShape::segment
                      ? Ref{{0, 1}}
                      : part.offset(at + Ref{{0, 1}}) - part.offset(at);
    at += Ref{{gap[0] * b[1] - gap[1] * b[0], a[0] * gap[1] - a[1] * gap[0]}} /
          (a[0] * b[1] - a[1] * b[0]);
    at = {{std::clamp(at[0], -1.5, 1.5), std::clamp(at[1], -1.5, 1.5)}};
  }
  return at;
}

/** The fields at a point of a cell, which the given patches cover. */
template <int dim>
SurfaceValue<dim> value_in_cell(const SolutionData<dim> &solution,
                                const std::vector<unsigned int> &patches, const Ref &in_cell)
{
  std::tuple<double, unsigned int, Ref> best{-HUGE_VAL, 0, {}};
  for (const unsigned int p : patches)
  {
    const Part &part = solution.patches().patches[p].in_cell;
    const Ref at = preimage(part, in_cell);
    if (const double depth = distance_to_boundary(part.shape, at); depth > std::get<0>(best))
      best = {depth, p, at};
  }
  return solution.on_surface(std::get<1>(best), std::get<2>(best));
}
} // namespace

template <int dim>
SolutionFunction<dim>::SolutionFunction(const Solution<dim> &solution, const Field field)
    : dealii::Function<dim>(n_components_of(dim, field)), solution(solution), field(field)
{
  solution.surface().discretization()->require_whole("a SolutionFunction");
}

template <int dim>
double SolutionFunction<dim>::value(const dealii::Point<dim> &point,
                                    const unsigned int component) const
{
  return component_of<dim>(solution.evaluate({point})[0], field, component);
}

template <int dim>
void SolutionFunction<dim>::vector_value(const dealii::Point<dim> &point,
                                         dealii::Vector<double> &values) const
{
  std::vector<dealii::Vector<double>> list(1);
  vector_value_list({point}, list);
  values = list[0];
}

template <int dim>
void SolutionFunction<dim>::vector_value_list(const std::vector<dealii::Point<dim>> &points,
                                              std::vector<dealii::Vector<double>> &values) const
{
  const std::vector<FieldValue<dim>> fields = solution.evaluate(points);
  values.resize(points.size());
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    values[k].reinit(this->n_components);
    for (unsigned int c = 0; c < this->n_components; ++c)
      values[k][c] = component_of<dim>(fields[k], field, c);
  }
}

template <int dim>
dealii::Vector<double> interpolate(const Solution<dim> &solution, const Field field,
                                   const dealii::DoFHandler<dim - 1, dim> &dofs)
{
  const Discretization<dim> &surface = *solution.surface().discretization();
  surface.require_whole("interpolate()");
  std::vector<std::vector<unsigned int>> patches(surface.boundary->cells.back().cell + 1);
  for (unsigned int p = 0; p < surface.patches.size(); ++p)
    patches[surface.patches[p].cell].push_back(p);
  if (dofs.n_dofs() == 0 || dofs.get_triangulation().n_active_cells() != patches.size() ||
      patches.size() != surface.boundary->cells.size())
    throw InputError("the DoFHandler must have degrees of freedom, and live on the triangulation "
                     "that the surface was made from.");

  dealii::Vector<double> sums(dofs.n_dofs()), counts(dofs.n_dofs());
  std::vector<dealii::types::global_dof_index> indices;
  for (const auto &cell : dofs.active_cell_iterators())
  {
    const dealii::FiniteElement<dim - 1, dim> &element = cell->get_fe();
    if (element.n_components() != n_components_of(dim, field) || !element.has_support_points() ||
        !element.is_primitive())
      throw InputError("the field needs an element with support points and " +
                       std::to_string(n_components_of(dim, field)) + " components, but got " +
                       element.get_name() + ".");
    indices.resize(element.n_dofs_per_cell());
    cell->get_dof_indices(indices);
    for (unsigned int i = 0; i < indices.size(); ++i)
    {
      Ref at{};
      for (int d = 0; d < dim - 1; ++d)
        at[d] = 2 * element.get_unit_support_points()[i][d] - 1;
      sums[indices[i]] += component_of<dim>(
          value_in_cell(solution.implementation(), patches[cell->active_cell_index()], at), field,
          element.system_to_component_index(i).first);
      counts[indices[i]] += 1;
    }
  }
  for (unsigned int i = 0; i < sums.size(); ++i)
    sums[i] /= counts[i];
  return sums;
}

template class SolutionFunction<2>;
template class SolutionFunction<3>;
template dealii::Vector<double> interpolate(const Solution<2> &, Field,
                                            const dealii::DoFHandler<1, 2> &);
template dealii::Vector<double> interpolate(const Solution<3> &, Field,
                                            const dealii::DoFHandler<2, 3> &);
} // namespace StringBEM
