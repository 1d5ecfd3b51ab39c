#include "geometry/ghost_patches.h"

#include "base/exchange.h"
#include "base/parallel.h"
#include "geometry/locator.h"

#include <cassert>
#include <set>

namespace StringBEM::internal
{
namespace
{
/** The strings of a patch, and the cones that they must clear, stay within this many radii. */
constexpr double own_reach = 3.5;

/** The points that stand in for one close to a patch stay within this many radii. */
constexpr double stencil_reach = 1.5;

/** A few boxes that cover the patches of each rank. */
template <int dim>
class RankBoxes
{
public:
  /** `box_of(patch)` must hold its centre. Collective. */
  template <typename BoxOf>
  RankBoxes(const std::vector<Patch<dim>> &own, const BoxOf &box_of, const Ranks &ranks)
  {
    constexpr std::size_t boxes_per_rank = 16;
    const std::size_t n = std::min(boxes_per_rank, own.size());
    std::vector<double> numbers;
    for (std::size_t k = 0; k < n; ++k)
    {
      const std::size_t begin = k * own.size() / n, end = (k + 1) * own.size() / n;
      Box<dim> box;
      for (std::size_t p = begin; p < end; ++p)
        box.include(box_of(own[p]).lower).include(box_of(own[p]).upper);
      for (const Vec<dim> &point : {box.lower, box.upper, own[(begin + end) / 2].centre})
        numbers.insert(numbers.end(), point.begin(), point.end());
    }
    numbers = ranks.gather(numbers);
    const std::vector<std::size_t> first = ranks.offsets(n);
    for (unsigned int rank = 0; rank < ranks.size(); ++rank)
      for (std::size_t k = first[rank]; k < first[rank + 1]; ++k)
      {
        boxes.push_back(
            Box<dim>().include(entry<dim>(numbers, 3 * k)).include(entry<dim>(numbers, 3 * k + 1)));
        anchors.push_back(entry<dim>(numbers, 3 * k + 2));
        owners.push_back(rank);
      }
    tree = BoxTree<dim>(boxes);
  }

  std::set<unsigned int> ranks_within(const Vec<dim> &point, const double radius) const
  {
    std::set<unsigned int> found;
    tree.for_each_within(point, radius, [&](const unsigned int k) { found.insert(owners[k]); });
    return found;
  }

  /** The surface is no further from a point than this. */
  double distance_bound(const Vec<dim> &point) const
  {
    double bound = HUGE_VAL;
    tree.for_each_within(point, bound,
                         [&](const unsigned int k)
                         { bound = std::min(bound, norm(point - anchors[k])); });
    return bound * (1 + 1e-9);
  }

private:
  std::vector<Box<dim>> boxes;

  /** A point of the surface in each box, and the rank that has it. */
  std::vector<Vec<dim>> anchors;
  std::vector<unsigned int> owners;
  BoxTree<dim> tree;
};

/** Calls `f(member)` for what a patch has beyond its map and what follows from that. */
template <typename AnyPatch, typename F>
void for_each_mark(AnyPatch &patch, const F &f)
{
  f(patch.cell);
  f(patch.material_id);
  f(patch.component);
  f(patch.geometric_error);
  f(patch.in_cell.shape);
  for (int k = 0; k < 4; ++k)
  {
    f(patch.in_cell.corners[k][0]);
    f(patch.in_cell.corners[k][1]);
    f(patch.kinks[k]);
    f(patch.seams[k]);
    f(patch.corner_kinks[k]);
    f(patch.tips[k]);
  }
}

template <int dim>
void pack(const Patch<dim> &patch, std::vector<double> &message)
{
  assert(!patch.other_component);
  message.insert(message.end(),
                 {double(static_cast<int>(patch.shape())), double(patch.map.degree())});
  for (const Vec<dim> &term : patch.map.all_terms())
    message.insert(message.end(), term.begin(), term.end());
  for_each_mark(patch, [&](const auto mark) { message.push_back(static_cast<double>(mark)); });
}

template <int dim>
Patch<dim> unpack(const double *&message)
{
  const auto shape = static_cast<CellShape>(static_cast<int>(*message++));
  const int degree = static_cast<int>(*message++);
  std::vector<Vec<dim>> terms((degree + 1) * n_rows(shape, degree));
  for (Vec<dim> &term : terms)
    for (double &x : term)
      x = *message++;
  Patch<dim> patch({shape, degree, std::move(terms)}, 0, 0);
  for_each_mark(patch,
                [&](auto &mark)
                {
                  using Mark = std::decay_t<decltype(mark)>;
                  if constexpr (std::is_enum_v<Mark>)
                    mark = static_cast<Mark>(static_cast<int>(*message++));
                  else
                    mark = static_cast<Mark>(*message++);
                });
  return patch;
}
} // namespace

template <int dim>
HeldPatches<dim> with_ghosts(std::vector<Patch<dim>> own, const Reach<dim> &reach,
                             const Ranks &ranks)
{
  const auto surroundings = [](const Patch<dim> &patch)
  {
    return Box<dim>().include(patch.centre, own_reach * patch.radius);
  };
  const RankBoxes<dim> all_ranks(own, surroundings, ranks);
  const std::vector<std::size_t> first = ranks.offsets(own.size());
  Messages offers;
  std::vector<Box<dim>> boxes;
  std::vector<std::pair<Vec<dim>, double>> balls;
  for (std::size_t p = 0; p < own.size(); ++p)
  {
    boxes.push_back(surroundings(own[p]));
    balls.emplace_back(own[p].centre, own[p].radius);
    const double radius = reach ? reach(own[p]) : own[p].radius;
    for (const unsigned int rank : all_ranks.ranks_within(own[p].centre, radius))
      if (rank != ranks.rank())
      {
        offers[rank].insert(offers[rank].end(), {double(first[ranks.rank()] + p), radius});
        pack(own[p], offers[rank]);
      }
  }
  offers = deliver(offers, ranks);
  offers.try_emplace(ranks.rank());

  const BoxTree<dim> tree(boxes);
  HeldPatches<dim> held;
  held.n_all = first.back();
  held.first_number = first[ranks.rank()];
  for (const auto &[rank, message] : offers)
  {
    if (rank == ranks.rank())
    {
      held.begin = held.patches.size();
      held.end = held.begin + own.size();
      std::move(own.begin(), own.end(), std::back_inserter(held.patches));
      for (std::size_t number = first[rank]; number < first[rank + 1]; ++number)
        held.numbers.push_back(number);
    }
    for (const double *next = message.data(); next != message.data() + message.size();)
    {
      const auto number = static_cast<std::size_t>(*next++);
      const double radius = *next++;
      Patch<dim> patch = unpack<dim>(next);
      bool is_needed = false;
      tree.for_each_within(patch.centre, radius,
                           [&](const unsigned int p)
                           {
                             const auto &[centre, size] = balls[p];
                             is_needed = is_needed || norm(patch.centre - centre) <=
                                                          std::max(radius + stencil_reach * size,
                                                                   patch.radius + own_reach * size);
                           });
      if (!is_needed)
        continue;
      held.patches.push_back(std::move(patch));
      held.numbers.push_back(number);
    }
  }
  held.patches.shrink_to_fit();
  return held;
}

template <int dim>
std::vector<double>
ask_ranks(const std::vector<Vec<dim>> &points, const std::vector<unsigned int> &addressees,
          const std::size_t n,
          const std::function<std::vector<double>(const std::vector<Vec<dim>> &)> &answer,
          const Ranks &ranks)
{
  Messages messages;
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    std::vector<double> &message = messages[addressees[k]];
    message.insert(message.end(), points[k].begin(), points[k].end());
  }
  messages = deliver(messages, ranks);
  std::vector<Vec<dim>> asked;
  for (const auto &[rank, message] : messages)
    for (std::size_t k = 0; k < message.size() / dim; ++k)
      asked.push_back(entry<dim>(message, k));

  const std::vector<double> answers = answer(asked);
  std::size_t next = 0;
  for (auto &[rank, message] : messages)
  {
    message = part_of(answers, next, next + message.size() / dim * n);
    next += message.size();
  }
  messages = deliver(messages, ranks);

  std::vector<double> result;
  result.reserve(n * points.size());
  std::map<unsigned int, std::size_t> n_read;
  for (const unsigned int rank : addressees)
    std::copy_n(&messages.at(rank)[n * n_read[rank]++], n, std::back_inserter(result));
  return result;
}

template <int dim>
std::vector<unsigned int> closest_ranks(const std::vector<Patch<dim>> &own,
                                        const std::vector<Vec<dim>> &points, const Ranks &ranks)
{
  const RankBoxes<dim> all_ranks(
      own, [](const Patch<dim> &patch) { return patch.box; }, ranks);
  std::vector<unsigned int> closest(points.size(), ranks.rank()), addressees;
  std::vector<Vec<dim>> questions;
  std::vector<std::size_t> askers;
  for (std::size_t k = 0; k < points.size(); ++k)
  {
    if (!std::isfinite(dot(points[k], points[k])))
      continue;
    const auto candidates = all_ranks.ranks_within(points[k], all_ranks.distance_bound(points[k]));
    for (const unsigned int rank : candidates)
      if (closest[k] = rank; candidates.size() > 1)
      {
        questions.push_back(points[k]);
        addressees.push_back(rank);
        askers.push_back(k);
      }
  }

  const auto measure = [&](const std::vector<Vec<dim>> &asked)
  {
    const Locator<dim> locator(own);
    std::vector<double> distances(asked.size());
    parallel_for(asked.size(), 64,
                 [&](const std::size_t begin, const std::size_t end)
                 {
                   for (std::size_t k = begin; k < end; ++k)
                     distances[k] = std::abs(locator.project(asked[k])->signed_distance);
                 });
    return distances;
  };
  const std::vector<double> distances = ask_ranks<dim>(questions, addressees, 1, measure, ranks);
  std::vector<double> least(points.size(), HUGE_VAL);
  for (std::size_t j = 0; j < askers.size(); ++j)
    if (distances[j] < least[askers[j]])
    {
      least[askers[j]] = distances[j];
      closest[askers[j]] = addressees[j];
    }
  return closest;
}

template HeldPatches<2> with_ghosts(std::vector<Patch<2>>, const Reach<2> &, const Ranks &);
template std::vector<unsigned int> closest_ranks(const std::vector<Patch<2>> &,
                                                 const std::vector<Vec<2>> &, const Ranks &);
template std::vector<double>
ask_ranks(const std::vector<Vec<2>> &, const std::vector<unsigned int> &, std::size_t,
          const std::function<std::vector<double>(const std::vector<Vec<2>> &)> &, const Ranks &);
template HeldPatches<3> with_ghosts(std::vector<Patch<3>>, const Reach<3> &, const Ranks &);
template std::vector<unsigned int> closest_ranks(const std::vector<Patch<3>> &,
                                                 const std::vector<Vec<3>> &, const Ranks &);
template std::vector<double>
ask_ranks(const std::vector<Vec<3>> &, const std::vector<unsigned int> &, std::size_t,
          const std::function<std::vector<double>(const std::vector<Vec<3>> &)> &, const Ranks &);
} // namespace StringBEM::internal
