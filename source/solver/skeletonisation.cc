#include "solver/skeletonisation.h"

#include "base/blas_threads.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/progress_meter.h"

#include <algorithm>

namespace StringBEM::internal
{
namespace
{
/** Beyond this many radii from a cell, points on a circle stand for everything. */
constexpr double proxy_radius = 2.5;

/** A cell while the factors are made. */
struct Cluster
{
  Ball<2> ball;
  /** No patch corrects a node beyond this distance from the centre. */
  double reach = 0;
  /** The unknowns that are left when its turn comes. */
  Indices unknowns;
  /** The block of its skeleton after the elimination. */
  Dense complement;
};

Indices picked(const Indices &from, const Indices &places)
{
  Indices result;
  for (const unsigned int place : places)
    result.push_back(from[place]);
  return result;
}

class Eliminator
{
public:
  Eliminator(const PlanarMatrix &matrix, const unsigned int patch_size, const double tolerance)
      : matrix(matrix), patch_size(patch_size), tolerance(tolerance),
        n_proxies(8 - 2 * std::log(tolerance) / std::log(proxy_radius))
  {
    std::vector<TreeItem<2>> items;
    for (unsigned int p = 0; p < matrix.balls.size(); ++p)
      items.push_back({matrix.balls[p].centre, {}, p});
    tree = make_tree(std::move(items), std::max(1U, 20 / patch_size));
    for (const TreeCell<2> &cell : tree.cells)
    {
      Cluster &cluster = clusters.emplace_back();
      cluster.ball = {cell.centre, 0};
      for (unsigned int place = cell.points.begin; place < cell.points.end; ++place)
      {
        const unsigned int p = tree.order[place];
        const double distance = norm(matrix.balls[p].centre - cell.centre);
        cluster.ball.radius = std::max(cluster.ball.radius, distance + matrix.balls[p].radius);
        cluster.reach = std::max(cluster.reach, distance + matrix.reaches[p]);
        for (unsigned int k = 0; cell.is_leaf() && k < 2 * patch_size; ++k)
          cluster.unknowns.push_back(2 * patch_size * p + k);
      }
    }
  }

  /** Eliminates in cell k, when all cells below `level` are done. */
  Skeletonisation::Elimination eliminate(const unsigned int k, const Range &level)
  {
    const Indices &unknowns = clusters[k].unknowns;
    // An unknown that stands for many takes larger values, which magnify what is dropped.
    const double share = unknowns.size() / (2. * patch_size * tree.cells[k].points.size());
    const auto [s, r, weights] = interpolate_columns(
        k == 0 ? Dense(0, unknowns.size()) : outside(k, level), tolerance * std::sqrt(share));

    Dense block = matrix.block(unknowns, unknowns);
    if (const unsigned int child = tree.cells[k].child; child != 0)
    {
      const Dense first = std::move(clusters[child].complement);
      const Dense second = std::move(clusters[child + 1].complement);
      block.set_block(0, 0, first);
      block.set_block(first.rows, first.rows, second);
    }
    const Dense ss = block.part(s, s), transposed = weights.transposed();
    const Dense sr = plus_product(block.part(s, r), -1, ss, weights);
    const Dense rs = plus_product(block.part(r, s), -1, transposed, ss);
    const Dense inverse =
        DenseLU(plus_product(plus_product(block.part(r, r), -1, block.part(r, s), weights), -1,
                             transposed, sr))
            .inverse();
    const Dense to_skeleton = plus_product({s.size(), r.size()}, -1, sr, inverse);
    clusters[k].complement = plus_product(ss, 1, to_skeleton, rs);
    return {picked(unknowns, s),
            picked(unknowns, r),
            {-1, transposed, tolerance},
            {1, to_skeleton, tolerance},
            {1, inverse, tolerance},
            {1, plus_product({r.size(), s.size()}, -1, inverse, rs), tolerance},
            {-1, weights, tolerance}};
  }

  BallTree<2> tree;
  std::vector<Cluster> clusters;

private:
  /** The columns of cell k and its transposed rows, in all other cells. */
  Dense outside(const unsigned int k, const Range &level) const
  {
    const Cluster &own = clusters[k];
    const Ball<2> circle{own.ball.centre, std::max(proxy_radius * own.ball.radius, own.reach)};
    const auto is_near = [&](const Ball<2> &ball, const double reach)
    {
      return norm(ball.centre - circle.centre) <=
             std::max(circle.radius + ball.radius, own.ball.radius + reach);
    };
    Indices near;
    for (Indices open = {0}; !open.empty();)
    {
      const unsigned int other = open.back(), child = tree.cells[other].child;
      open.pop_back();
      if (other == k || !is_near(clusters[other].ball, clusters[other].reach))
        continue;
      if (child != 0 && other < level.begin)
        open.insert(open.end(), {child, child + 1});
      else
        for (const unsigned int index : clusters[other].unknowns)
          if (const unsigned int p = matrix.patch_of(index);
              is_near(matrix.balls[p], matrix.reaches[p]))
            near.push_back(index);
    }

    const Dense parts[] = {matrix.block(near, own.unknowns),
                           matrix.block(own.unknowns, near).transposed(),
                           matrix.far_rows(own.unknowns, circle, n_proxies),
                           matrix.far_columns(own.unknowns, circle, n_proxies).transposed()};
    Dense all(2 * near.size() + parts[2].rows + parts[3].rows, own.unknowns.size());
    std::size_t row = 0;
    for (const Dense &part : parts)
    {
      all.set_block(row, 0, part);
      row += part.rows;
    }
    return all;
  }

  const PlanarMatrix &matrix;
  unsigned int patch_size;
  double tolerance;
  unsigned int n_proxies;
};

void gather(const std::vector<double> &x, const Indices &indices, std::vector<double> &part)
{
  part.resize(indices.size() + PackedMatrix::panel);
  for (std::size_t k = 0; k < indices.size(); ++k)
    part[k] = x[indices[k]];
}

void scatter(const std::vector<double> &part, const Indices &indices, std::vector<double> &x)
{
  for (std::size_t k = 0; k < indices.size(); ++k)
    x[indices[k]] = part[k];
}
} // namespace

Skeletonisation::Skeletonisation(const PlanarMatrix &matrix, const unsigned int patch_size,
                                 const double tolerance, const Progress &progress)
{
  Eliminator eliminator(matrix, patch_size, tolerance);
  levels.assign(eliminator.tree.levels.rbegin(), eliminator.tree.levels.rend());
  eliminations.resize(eliminator.clusters.size());
  ProgressMeter meter(progress, "Factorisation", eliminations.size(), Ranks());
  for (const Range &level : levels)
  {
    double entries = 0, largest = 0;
    for (unsigned int k = level.begin; k < level.end; ++k)
    {
      Indices &unknowns = eliminator.clusters[k].unknowns;
      if (const unsigned int child = eliminator.tree.cells[k].child; child != 0)
        for (const unsigned int c : {child, child + 1})
          unknowns.insert(unknowns.end(), eliminations[c].skeleton.begin(),
                          eliminations[c].skeleton.end());
      entries += 1.5 * unknowns.size() * unknowns.size();
      largest = std::max<double>(largest, unknowns.size());
    }
    // A cell at work holds its blocks with several neighbours, twice.
    entries += 20 * largest * largest * std::min(n_threads(), level.size());
    require_memory(sizeof(double) * entries, "the next level of the factorisation",
                   "Use the iterative solver.", {});

    const BlasThreads threads(level.size() == 1 ? n_threads() : 1);
    meter.parallel_for(level.size(), 1,
                       [&](const std::size_t begin, const std::size_t end)
                       {
                         for (std::size_t k = level.begin + begin; k < level.begin + end; ++k)
                           eliminations[k] = eliminator.eliminate(k, level);
                       });
  }
}

void Skeletonisation::solve(std::vector<double> &x) const
{
  const auto sweep =
      [&](const Range &level, const PackedMatrix Elimination::*read_first, const auto &step)
  {
    parallel_for(level.size(), 8,
                 [&](const std::size_t begin, const std::size_t end)
                 {
                   std::vector<double> s, r, spare;
                   for (std::size_t k = level.begin + begin; k < level.begin + end; ++k)
                   {
                     const Elimination &e = eliminations[k];
                     if (k + 1 < level.end)
                     {
                       const Elimination &next = eliminations[k + 1];
                       __builtin_prefetch(next.skeleton.data());
                       __builtin_prefetch(next.redundant.data());
                       (next.*read_first).prefetch();
                     }
                     gather(x, e.skeleton, s);
                     gather(x, e.redundant, r);
                     step(e, s, r, spare);
                     scatter(s, e.skeleton, x);
                     scatter(r, e.redundant, x);
                   }
                 });
  };
  for (const Range &level : levels)
    sweep(level, &Elimination::free_rows,
          [](const Elimination &e, auto &s, auto &r, auto &spare)
          {
            e.to_skeleton.prefetch();
            e.inverse.prefetch();
            e.free_rows.add_product(s.data(), r.data());
            e.to_skeleton.add_product(r.data(), s.data());
            spare.assign(r.size(), 0);
            e.inverse.add_product(r.data(), spare.data());
            r.swap(spare);
          });
  for (auto level = levels.rbegin(); level != levels.rend(); ++level)
    sweep(*level, &Elimination::from_skeleton,
          [](const Elimination &e, auto &s, auto &r, auto &)
          {
            e.free_columns.prefetch();
            e.from_skeleton.add_product(s.data(), r.data());
            e.free_columns.add_product(r.data(), s.data());
          });
}
} // namespace StringBEM::internal
