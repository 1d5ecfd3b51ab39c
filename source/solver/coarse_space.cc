#include "solver/coarse_space.h"

#include "base/blas_threads.h"
#include "base/parallel.h"

#include <map>
#include <queue>
#include <set>

namespace StringBEM::internal
{
namespace
{
/** Both dimensions have ten monomials. */
constexpr int max_power(const int dim)
{
  return dim == 2 ? 3 : 2;
}
constexpr std::size_t n_monomials = 10;

/** The factors of this many coefficients take under a second. */
constexpr std::size_t max_coefficients = 4200;

/** Beyond this, separate bodies or inclusions are too many for dense factors. */
constexpr std::size_t max_labels = 250;

/** Smaller clusters would save few iterations. */
constexpr std::size_t min_nodes_per_cluster = 30;

/** What is left of a monomial below this share of it is taken for rounding. */
constexpr double dependent = 1e-6;

/** The factors of a complete basis take 650 MB at this size. */
constexpr double max_complete = 9000;

template <int dim>
std::size_t n_clusters_for(const Discretization<dim> &surface)
{
  return std::min(max_coefficients / (dim * n_monomials),
                  surface.nodes.size() / min_nodes_per_cluster);
}

/** Cuts the largest cluster in two, again and again. */
template <int dim>
std::vector<Indices> cluster_patches(const Discretization<dim> &surface,
                                     const std::vector<unsigned int> &labels)
{
  const auto extent_of = [&](const Indices &patches)
  {
    Box<dim> box;
    for (const unsigned int p : patches)
      box.include(surface.patches[p].centre);
    return box;
  };
  std::map<unsigned int, Indices> by_label;
  for (unsigned int p = 0; p < labels.size(); ++p)
    by_label[labels[p]].push_back(p);
  std::priority_queue<std::pair<double, Indices>> open;
  for (const auto &[label, patches] : by_label)
    open.emplace(norm(extent_of(patches).extent()), patches);

  while (open.size() < n_clusters_for(surface) && open.top().first > 0)
  {
    const Indices patches = open.top().second;
    open.pop();
    const Box<dim> box = extent_of(patches);
    const Vec<dim> extent = box.extent();
    const int axis = std::max_element(extent.begin(), extent.end()) - extent.begin();
    std::array<Indices, 2> halves;
    for (const unsigned int p : patches)
      halves[surface.patches[p].centre[axis] - box.lower[axis] > 0.501 * extent[axis]].push_back(p);
    for (const Indices &half : halves)
      open.emplace(norm(extent_of(half).extent()), half);
  }
  std::vector<Indices> clusters;
  for (; !open.empty(); open.pop())
    clusters.push_back(open.top().second);
  return clusters;
}
} // namespace

template <int dim>
double CoarseSpace<dim>::cost(const Discretization<dim> &surface,
                              const std::vector<unsigned int> &labels, const CoarseBasis basis)
{
  const double n_unknowns = dim * surface.nodes.size();
  const bool is_complete = basis == CoarseBasis::complete;
  if (surface.is_distributed() ||
      (is_complete ? n_unknowns > max_complete
                   : std::set(labels.begin(), labels.end()).size() > max_labels))
    return HUGE_VAL;
  // Every pair of nodes in a subdomain is visited once. The units are such visits. The ranks share
  // those, but each makes the factors.
  constexpr double product_per_node = dim == 2 ? 100 : 600, factors_per_cube = 1e-3;
  std::vector<double> sizes(surface.boundary->subdomains.size());
  for (std::size_t p = 0; p < surface.patches.size(); ++p)
    sizes[surface.subdomain_of(p)] += surface.nodes.elements[p]->size();
  const double size = is_complete ? n_unknowns : dim * n_monomials * n_clusters_for(surface);
  return (std::inner_product(sizes.begin(), sizes.end(), sizes.begin(), 0.) +
          surface.ranks.size() * factors_per_cube * std::pow(size, 3)) /
         (product_per_node * surface.nodes.size());
}

template <int dim>
Dense CoarseSpace<dim>::polynomials_on(const Indices &members) const
{
  const NodeSet<dim> &nodes = surface.nodes;
  Box<dim> box;
  for (const unsigned int node : members)
    box.include(nodes.positions[node]);
  const auto product = [&](const double *a, const double *b)
  {
    double sum = 0;
    for (std::size_t k = 0; k < members.size(); ++k)
      sum += nodes.weights[members[k]] * a[k] * b[k];
    return sum;
  };

  // Gram and Schmidt's method, twice over.
  Dense basis(members.size(), 0);
  std::vector<double> function(members.size(), 1);
  const double area = product(function.data(), function.data());
  for (int degree = 0; degree <= max_power(dim); ++degree)
    for (int i = 0; i <= degree; ++i)
      for (int j = dim == 2 ? degree - i : 0; i + j <= degree; ++j)
      {
        for (std::size_t k = 0; k < members.size(); ++k)
        {
          const Vec<3> x =
              resized<3>(nodes.positions[members[k]] - box.centre()) / norm(box.extent());
          function[k] = std::pow(x[0], i) * std::pow(x[1], j) * std::pow(x[2], degree - i - j);
        }
        for (std::size_t m = 0; m < 2 * basis.columns; ++m)
        {
          const double *other = &basis(0, m % basis.columns);
          const double share = product(function.data(), other);
          for (std::size_t k = 0; k < members.size(); ++k)
            function[k] -= share * other[k];
        }
        const double left = std::sqrt(product(function.data(), function.data()));
        if (left < dependent * std::sqrt(area))
          continue;
        ++basis.columns;
        for (const double value : function)
          basis.entries.push_back(value / left);
      }
  return basis;
}

template <int dim>
void CoarseSpace<dim>::add_cluster(const Indices &patches, const CoarseBasis kind)
{
  Indices members;
  for (const unsigned int p : patches)
    for (std::size_t node = surface.nodes.first[p]; node < surface.nodes.first[p + 1]; ++node)
      members.push_back(node);
  Dense basis = kind == CoarseBasis::polynomials ? polynomials_on(members)
                                                 : Dense(members.size(), members.size());
  for (std::size_t k = 0; k < members.size() && kind == CoarseBasis::complete; ++k)
    basis(k, k) = 1 / std::sqrt(surface.nodes.weights[members[k]]);
  const auto place_of = [&](const std::size_t node) -> std::size_t
  {
    return std::lower_bound(members.begin(), members.end(), node) - members.begin();
  };
  const std::size_t first = std::exchange(size, size + dim * basis.columns);
  clusters.push_back({members, place_of(surface.begin_node()), place_of(surface.end_node()),
                      std::move(basis), first});
}

template <int dim>
void CoarseSpace<dim>::add_rows(const SystemMatrix<dim> &matrix, const Cluster &cluster,
                                Dense &coarse) const
{
  // Blocks of this many nodes a side stay in the cache.
  constexpr std::size_t chunk = 64;
  const auto indices_of = [](const Cluster &own, const std::size_t begin, const std::size_t end)
  {
    Indices indices;
    for (std::size_t k = dim * begin; k < dim * end; ++k)
      indices.push_back(dim * own.nodes[k / dim] + k % dim);
    return indices;
  };
  for (std::size_t begin = cluster.begin_owned; begin < cluster.end_owned; begin += chunk)
  {
    const std::size_t end = std::min(begin + chunk, cluster.end_owned);
    const Indices rows = indices_of(cluster, begin, end);
    Dense tests(dim * cluster.basis.columns, rows.size()), images(rows.size(), size);
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (std::size_t m = 0; m < cluster.basis.columns; ++m)
        tests(dim * m + i % dim, i) =
            surface.nodes.weights[rows[i] / dim] * cluster.basis(begin + i / dim, m);
    for (const Cluster &other : clusters)
    {
      // With the `dim` columns of each node as one, a product with the scalar basis mixes them all.
      Dense block = matrix.rough_block(rows, indices_of(other, 0, other.nodes.size()));
      block.rows *= dim;
      block.columns /= dim;
      const Dense image = plus_product({block.rows, other.basis.columns}, 1, block, other.basis);
      std::copy(image.entries.begin(), image.entries.end(), &images(0, other.first_coefficient));
    }
    const Dense part = plus_product({tests.rows, size}, 1, tests, images);
    for (std::size_t j = 0; j < size; ++j)
      for (std::size_t i = 0; i < part.rows; ++i)
        coarse(cluster.first_coefficient + i, j) += part(i, j);
  }
}

template <int dim>
template <typename F>
std::vector<double> CoarseSpace<dim>::moments(const F &field) const
{
  std::vector<double> sums(size);
  for (const Cluster &cluster : clusters)
    for (std::size_t k = cluster.begin_owned; k < cluster.end_owned; ++k)
      if (const Vec<dim> value = field(cluster.nodes[k]); value != Vec<dim>{})
        for (std::size_t m = 0; m < cluster.basis.columns; ++m)
          add_to_entry(sums, cluster.first_coefficient / dim + m, cluster.basis(k, m) * value);
  surface.ranks.sum(sums);
  return sums;
}

template <int dim>
CoarseSpace<dim>::CoarseSpace(const SystemMatrix<dim> &matrix,
                              const std::vector<unsigned int> &labels, const CoarseBasis basis)
    : surface(matrix.surface())
{
  if (basis == CoarseBasis::complete)
    for (unsigned int p = 0; p < surface.patches.size(); ++p)
      add_cluster({p}, basis);
  else
    for (const Indices &patches : cluster_patches(surface, labels))
      add_cluster(patches, basis);
  Dense coarse(size, size);
  {
    const BlasThreads one(1);
    parallel_for(clusters.size(), 1,
                 [&](const std::size_t begin, const std::size_t end)
                 {
                   for (std::size_t c = begin; c < end; ++c)
                     add_rows(matrix, clusters[c], coarse);
                 });
  }
  surface.ranks.sum(coarse.entries);

  const std::vector<RankOneTerm<dim>> terms = matrix.rank_one_terms();
  Dense left(size, terms.size()), right(size, terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k)
  {
    const std::vector<double> tested = moments(
        [&](const std::size_t node) { return surface.nodes.weights[node] * terms[k].left(node); });
    std::copy(tested.begin(), tested.end(), &left(0, k));
    const std::vector<double> tried = moments(terms[k].right);
    std::copy(tried.begin(), tried.end(), &right(0, k));
  }
  const BlasThreads all(n_threads());
  factors.emplace(plus_product(std::move(coarse), 1, left, right.transposed()));
}

template <int dim>
std::vector<double> CoarseSpace<dim>::correction(const std::vector<double> &residual) const
{
  const std::size_t first = surface.begin_node();
  Dense coefficients(size, 1);
  coefficients.entries =
      moments([&](const std::size_t node)
              { return surface.nodes.weights[node] * entry<dim>(residual, node - first); });
  const BlasThreads one(1);
  coefficients = factors->solve(std::move(coefficients));
  std::vector<double> unknowns(residual.size());
  for (const Cluster &cluster : clusters)
    for (std::size_t k = cluster.begin_owned; k < cluster.end_owned; ++k)
      for (std::size_t m = 0; m < cluster.basis.columns; ++m)
        add_to_entry(unknowns, cluster.nodes[k] - first,
                     cluster.basis(k, m) *
                         entry<dim>(coefficients.entries, cluster.first_coefficient / dim + m));
  return unknowns;
}

template class CoarseSpace<2>;
template class CoarseSpace<3>;
} // namespace StringBEM::internal
