#include "summation/exchange.h"

#include <algorithm>
#include <numeric>

namespace StringBEM::internal
{
Exchange::Exchange(const Ranks &ranks, const std::vector<std::vector<unsigned int>> &wanted)
    : ranks(ranks)
{
  if (ranks.size() == 1)
    return;
  std::vector<unsigned int> requests;
  for (const auto &records : wanted)
  {
    incoming.counts.push_back(records.size());
    requests.insert(requests.end(), records.begin(), records.end());
  }
  ranks.together([&] { to_mpi_count(requests.size()); });
  outgoing.counts.resize(ranks.size());
  MPI_Alltoall(incoming.counts.data(), 1, MPI_INT, outgoing.counts.data(), 1, MPI_INT,
               ranks.communicator());
  ranks.together(
      [&] {
        to_mpi_count(
            std::accumulate(outgoing.counts.begin(), outgoing.counts.end(), std::size_t(0)));
      });
  for (Shares *shares : {&incoming, &outgoing})
  {
    shares->offsets.resize(ranks.size() + 1);
    std::partial_sum(shares->counts.begin(), shares->counts.end(), shares->offsets.begin() + 1);
  }
  sent.resize(outgoing.offsets.back());
  MPI_Alltoallv(requests.data(), incoming.counts.data(), incoming.offsets.data(), MPI_UNSIGNED,
                sent.data(), outgoing.counts.data(), outgoing.offsets.data(), MPI_UNSIGNED,
                ranks.communicator());
}

template <typename Real>
void Exchange::fetch(const Real *owned, const int size, Real *copies) const
{
  if (ranks.size() == 1)
    return;
  std::vector<Real> buffer(sent.size() * size);
  for (std::size_t k = 0; k < sent.size(); ++k)
    std::copy_n(owned + std::size_t(size) * sent[k], size, &buffer[k * size]);
  MPI_Datatype record;
  MPI_Type_contiguous(size, std::is_same_v<Real, float> ? MPI_FLOAT : MPI_DOUBLE, &record);
  MPI_Type_commit(&record);
  MPI_Alltoallv(buffer.data(), outgoing.counts.data(), outgoing.offsets.data(), record, copies,
                incoming.counts.data(), incoming.offsets.data(), record, ranks.communicator());
  MPI_Type_free(&record);
}

template void Exchange::fetch(const float *, int, float *) const;
template void Exchange::fetch(const double *, int, double *) const;
} // namespace StringBEM::internal
