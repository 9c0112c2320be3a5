#include "support/communicator.h"

#include "support/errors.h"

#include <new>
#include <string>

namespace anechoic
{
namespace
{
std::vector<double> reduce(std::vector<double> values, MPI_Op operation, MPI_Comm comm)
{
  if (!values.empty())
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                  operation, comm);
  return values;
}
} // namespace

Communicator::Communicator(MPI_Comm communicator) : comm(communicator)
{
  MPI_Comm_rank(comm, &own_rank);
  MPI_Comm_size(comm, &n_ranks);
}

double Communicator::sum(double value) const
{
  return reduce({value}, MPI_SUM, comm)[0];
}
double Communicator::max(double value) const
{
  return reduce({value}, MPI_MAX, comm)[0];
}
double Communicator::min(double value) const
{
  return reduce({value}, MPI_MIN, comm)[0];
}

std::vector<double> Communicator::sum(std::vector<double> values) const
{
  return reduce(std::move(values), MPI_SUM, comm);
}

std::vector<double> Communicator::min(std::vector<double> values) const
{
  return reduce(std::move(values), MPI_MIN, comm);
}

std::vector<double> Communicator::best(double score, std::vector<double> values) const
{
  struct
  {
    double score;
    int rank;
  } winner{score, own_rank};
  MPI_Allreduce(MPI_IN_PLACE, &winner, 1, MPI_DOUBLE_INT, MPI_MAXLOC, comm);
  MPI_Bcast(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, winner.rank, comm);
  return values;
}

std::string Communicator::best_text(double score, const std::string &text) const
{
  std::vector<double> letters(text.begin(), text.end());
  letters.resize(static_cast<std::size_t>(best(score, {static_cast<double>(text.size())})[0]));
  letters = best(score, letters);
  return {letters.begin(), letters.end()};
}

std::vector<int> Communicator::gather(int value) const
{
  std::vector<int> values(n_ranks);
  MPI_Allgather(&value, 1, MPI_INT, values.data(), 1, MPI_INT, comm);
  return values;
}

Communicator::Messages Communicator::exchange(const Messages &outgoing) const
{
  std::vector<int> counts;
  counts.reserve(n_ranks);
  for (const std::vector<double> &message : outgoing)
    counts.push_back(static_cast<int>(message.size()));
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT, counts.data(), 1, MPI_INT, comm);
  constexpr int tag = 2;
  Messages incoming(n_ranks);
  std::vector<MPI_Request> requests;
  for (int rank = 0; rank < n_ranks; ++rank)
  {
    incoming[rank].resize(counts[rank]);
    if (counts[rank] > 0)
      MPI_Irecv(incoming[rank].data(), counts[rank], MPI_DOUBLE, rank, tag, comm,
                &requests.emplace_back());
    if (!outgoing[rank].empty())
      MPI_Isend(outgoing[rank].data(), static_cast<int>(outgoing[rank].size()), MPI_DOUBLE, rank,
                tag, comm, &requests.emplace_back());
  }
  if (!requests.empty())
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return incoming;
}

void Communicator::agree(const std::function<void()> &work) const
{
  ExitStatus status = ExitStatus::done;
  std::string message;
  try
  {
    work();
  }
  catch (const Error &error)
  {
    status = error.status;
    message = error.what();
  }
  catch (const std::bad_alloc &)
  {
    status = ExitStatus::system_failure;
    message = "out of memory. Use fewer cells, a lower degree, or more machines.";
  }

  const int reporter = static_cast<int>(min(status == ExitStatus::done ? n_ranks : own_rank));
  if (reporter == n_ranks)
    return;
  std::vector<int> header{static_cast<int>(status), static_cast<int>(message.size())};
  MPI_Bcast(header.data(), 2, MPI_INT, reporter, comm);
  message.resize(header[1]);
  MPI_Bcast(message.data(), header[1], MPI_CHAR, reporter, comm);
  throw Error(static_cast<ExitStatus>(header[0]), message);
}

void Communicator::on_root(const std::function<void()> &work) const
{
  agree(
      [&]
      {
        if (is_root())
          work();
      });
}
} // namespace anechoic
