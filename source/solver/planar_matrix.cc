#include "solver/planar_matrix.h"

#include <algorithm>
#include <numeric>

namespace StringBEM::internal
{
namespace
{
std::vector<Target<2>> points_on(const Ball<2> &circle, const unsigned int n)
{
  std::vector<Target<2>> points;
  for (unsigned int k = 0; k < n; ++k)
  {
    const Vec<2> normal{{std::cos(2 * pi * k / n), std::sin(2 * pi * k / n)}};
    points.push_back({circle.centre + circle.radius * normal, normal});
  }
  return points;
}

/**
 * Gives each column the norm 1. A low-rank term is small on each cell, but its errors on all cells
 * add up, so it must be kept relative to its size there.
 */
Dense normalised(Dense matrix)
{
  for (std::size_t j = 0; j < matrix.columns; ++j)
  {
    double *column = matrix.entries.data() + matrix.rows * j;
    const double size = std::sqrt(std::inner_product(column, column + matrix.rows, column, 0.));
    for (std::size_t i = 0; i < matrix.rows && size > 0; ++i)
      column[i] /= size;
  }
  return matrix;
}
} // namespace

PlanarMatrix::PlanarMatrix(const SystemMatrix<2> &op)
    : op(op), patch_size(op.surface().nodes.first[1]), terms(op.rank_one_terms()),
      left_terms_by_component(op.surface().boundary->components.size()),
      right_terms_by_component(left_terms_by_component.size())
{
  const NodeSet<2> &nodes = op.surface().nodes;
  for (std::size_t p = 0; p < op.surface().patches.size(); ++p)
    balls.push_back(op.ball_around(p));
  reaches.resize(balls.size());
  for (std::size_t node = 0; node < nodes.size(); ++node)
  {
    scales.push_back(std::sqrt(nodes.weights[node]));
    for (const unsigned int p : op.near_patches(node))
      reaches[p] = std::max(reaches[p], norm(nodes.positions[node] - balls[p].centre));
  }
  for (unsigned int k = 0; k < terms.size(); ++k)
  {
    for (const unsigned int c : terms[k].left_components)
      left_terms_by_component[c].push_back(k);
    for (const unsigned int c : terms[k].right_components)
      right_terms_by_component[c].push_back(k);
  }
}

Dense PlanarMatrix::scale_rows(Dense block, const Indices &rows) const
{
  for (std::size_t j = 0; j < block.columns; ++j)
    for (std::size_t i = 0; i < block.rows; ++i)
      block(i, j) *= scales[rows[i] / 2];
  return block;
}

Dense PlanarMatrix::scale_columns(Dense block, const Indices &columns) const
{
  for (std::size_t j = 0; j < block.columns; ++j)
  {
    const double factor = 1 / scales[columns[j] / 2];
    for (std::size_t i = 0; i < block.rows; ++i)
      block(i, j) *= factor;
  }
  return block;
}

Indices PlanarMatrix::terms_on(const Indices &indices,
                               const std::vector<Indices> &by_component) const
{
  Indices components, found;
  for (const unsigned int index : indices)
    if (const unsigned int c = op.surface().patches[patch_of(index)].component;
        components.empty() || components.back() != c)
      components.push_back(c);
  for (const unsigned int c : components)
    found.insert(found.end(), by_component[c].begin(), by_component[c].end());
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

Dense PlanarMatrix::left_factors(const Indices &rows, const Indices &some_terms) const
{
  Dense u(rows.size(), some_terms.size());
  Vec<2> value{};
  for (std::size_t k = 0; k < u.columns; ++k)
    for (std::size_t i = 0; i < u.rows; ++i)
    {
      if (i == 0 || rows[i] / 2 != rows[i - 1] / 2)
        value = terms[some_terms[k]].left(rows[i] / 2);
      u(i, k) = value[rows[i] % 2];
    }
  return scale_rows(std::move(u), rows);
}

Dense PlanarMatrix::right_factors(const Indices &some_terms, const Indices &columns) const
{
  Dense v(some_terms.size(), columns.size());
  Vec<2> value{};
  for (std::size_t k = 0; k < v.rows; ++k)
    for (std::size_t j = 0; j < v.columns; ++j)
    {
      if (j == 0 || columns[j] / 2 != columns[j - 1] / 2)
        value = terms[some_terms[k]].right(columns[j] / 2);
      v(k, j) = value[columns[j] % 2];
    }
  return scale_columns(std::move(v), columns);
}

Dense PlanarMatrix::block(const Indices &rows, const Indices &columns) const
{
  const Indices present = terms_on(columns, right_terms_by_component);
  return plus_product(scale_rows(scale_columns(op.block(rows, columns), columns), rows), 1,
                      left_factors(rows, present), right_factors(present, columns));
}

Dense PlanarMatrix::far_rows(const Indices &columns, const Ball<2> &circle,
                             const unsigned int n) const
{
  const Dense fields = scale_columns(
      op.far_rows(columns, points_on(circle, n), 2 * pi * circle.radius / n), columns);
  const Dense moments =
      normalised(right_factors(terms_on(columns, right_terms_by_component), columns).transposed())
          .transposed();
  Dense result(fields.rows + moments.rows, columns.size());
  result.set_block(0, 0, fields);
  result.set_block(fields.rows, 0, moments);
  return result;
}

Dense PlanarMatrix::far_columns(const Indices &rows, const Ball<2> &circle,
                                const unsigned int n) const
{
  // The sources on the circle also stand for the poles outside it.
  Indices near_terms = terms_on(rows, left_terms_by_component);
  for (unsigned int k = 0; k < terms.size(); ++k)
    if (const auto &poles = terms[k].poles;
        poles && norm(poles->centre - circle.centre) < circle.radius + poles->radius)
      near_terms.push_back(k);
  const Dense fields =
      scale_rows(op.far_columns(rows, points_on(circle, n), 2 * pi * circle.radius / n), rows);
  Dense result(rows.size(), fields.columns + near_terms.size());
  result.set_block(0, 0, fields);
  result.set_block(0, fields.columns, normalised(left_factors(rows, near_terms)));
  return result;
}
} // namespace StringBEM::internal
