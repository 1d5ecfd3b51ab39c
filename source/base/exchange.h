#pragma once

#include "base/ranks.h"

#include <map>
#include <type_traits>
#include <vector>

namespace StringBEM::internal
{
/** Numbers for, or from, some of the ranks. */
using Messages = std::map<unsigned int, std::vector<double>>;

/** Delivers messages that are sent once, also those of a rank to itself. Collective. */
Messages deliver(const Messages &outgoing, const Ranks &ranks);

/** The records from `begin` up to `end`. */
struct Span
{
  std::size_t begin, end;

  std::size_t size() const { return end - begin; }
};

/**
 * Brings copies of records that other ranks own, in a pattern that is fixed once. Only ranks that
 * share records talk to each other.
 */
class Exchange
{
public:
  Exchange() = default;

  /**
   * The records are numbered rank after rank. This one has those in `owned`, and needs those in
   * `wanted`, which are in ascending order. Collective.
   * @throws SizeError if they are too many for deal.II's indices.
   */
  Exchange(const Ranks &ranks, const Span &owned, const std::vector<Span> &wanted);

  std::size_t n_copies() const { return copy_count; }

  /** Fills `copies` with the wanted records, of `size` items each. Collective. */
  template <typename Item>
  void fetch(const Item *owned, const std::size_t size, Item *copies) const
  {
    static_assert(std::is_trivially_copyable_v<Item>);
    fetch_bytes(reinterpret_cast<const std::byte *>(owned), size * sizeof(Item),
                reinterpret_cast<std::byte *>(copies));
  }

  /** The transpose: adds all copies of a record to it. Collective. */
  void add_to_owners(const double *copies, std::size_t size, double *owned) const;

private:
  /** Other ranks, with their numbers of records. */
  using Partners = std::vector<std::pair<unsigned int, unsigned int>>;

  void fetch_bytes(const std::byte *owned, std::size_t size, std::byte *copies) const;
  void transfer(const Partners &to, const std::byte *outgoing, const Partners &from,
                std::byte *incoming, std::size_t size) const;

  Ranks ranks;
  Partners owners, readers;

  /** The records that the readers get, one reader after the other. */
  std::vector<Span> sent;
  std::size_t sent_count = 0, copy_count = 0;
};
} // namespace StringBEM::internal
