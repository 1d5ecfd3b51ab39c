#include "base/exchange.h"

#include <stringbem/base/exceptions.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/partitioner.h>

#include <algorithm>

namespace StringBEM::internal
{
Messages deliver(const Messages &outgoing, const Ranks &ranks)
{
  if (ranks.size() == 1)
    return outgoing;
  return dealii::Utilities::MPI::some_to_some(ranks.communicator(), outgoing);
}

// The partitioner counts whole records, since the numbers in them would soon overflow its indices.
Exchange::Exchange(const Ranks &ranks, const Span &owned, const std::vector<Span> &wanted)
    : ranks(ranks)
{
  if (ranks.size() == 1)
    return;
  using Index = dealii::types::global_dof_index;
  const double total = ranks.max(owned.end);
  if (total >= std::numeric_limits<Index>::max())
    throw SizeError("the ranks have more points than deal.II can count. Configure it with "
                    "DEAL_II_WITH_64BIT_INDICES.");
  if (!ranks.any(!wanted.empty()))
    return;
  dealii::IndexSet own(static_cast<Index>(total)), ghosts(own.size());
  if (owned.size() > 0)
    own.add_range(owned.begin, owned.end);
  for (const Span &span : wanted)
    ghosts.add_range(span.begin, span.end);
  const dealii::Utilities::MPI::Partitioner partitioner(own, ghosts, ranks.communicator());
  owners = partitioner.ghost_targets();
  readers = partitioner.import_targets();
  for (const auto &[begin, end] : partitioner.import_indices())
    sent.push_back({begin, end});
  sent_count = partitioner.n_import_indices();
  copy_count = partitioner.n_ghost_indices();
}

void Exchange::transfer(const Partners &to, const std::byte *outgoing, const Partners &from,
                        std::byte *incoming, const std::size_t size) const
{
  // MPI allows at least this, and deal.II's own tags are far below it.
  constexpr int tag = 32767;
  if (to.empty() && from.empty())
    return;
  MPI_Datatype record = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(to_mpi_count(size), MPI_BYTE, &record);
  MPI_Type_commit(&record);
  std::vector<MPI_Request> requests;
  requests.reserve(to.size() + from.size());
  for (const auto &[rank, count] : from)
    MPI_Irecv(std::exchange(incoming, incoming + size * count), to_mpi_count(count), record, rank,
              tag, ranks.communicator(), &requests.emplace_back());
  for (const auto &[rank, count] : to)
    MPI_Isend(std::exchange(outgoing, outgoing + size * count), to_mpi_count(count), record, rank,
              tag, ranks.communicator(), &requests.emplace_back());
  MPI_Waitall(to_mpi_count(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  MPI_Type_free(&record);
}

void Exchange::fetch_bytes(const std::byte *owned, const std::size_t size, std::byte *copies) const
{
  std::vector<std::byte> buffer;
  buffer.reserve(size * sent_count);
  for (const Span &span : sent)
    buffer.insert(buffer.end(), owned + size * span.begin, owned + size * span.end);
  transfer(readers, buffer.data(), owners, copies, size);
}

void Exchange::add_to_owners(const double *copies, const std::size_t size, double *owned) const
{
  std::vector<double> buffer(size * sent_count);
  transfer(owners, reinterpret_cast<const std::byte *>(copies), readers,
           reinterpret_cast<std::byte *>(buffer.data()), size * sizeof(double));
  auto next = buffer.begin();
  for (const Span &span : sent)
    for (std::size_t k = size * span.begin; k < size * span.end; ++k)
      owned[k] += *next++;
}
} // namespace StringBEM::internal
