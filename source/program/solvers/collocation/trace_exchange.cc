#include "solvers/collocation/trace_exchange.h"

namespace anechoic::collocation
{
TraceExchange::TraceExchange(std::map<int, Peer> peers_by_rank, int dimension, int n_flow_fields,
                             int n_line_nodes, const Communicator &communicator)
    : peers(std::move(peers_by_rank)), n_fields(n_flow_fields),
      n_i(dimension > 1 ? n_line_nodes : 1), n_j(dimension > 2 ? n_line_nodes : 1),
      comm(communicator.handle())
{
  for (const auto &[rank, peer] : peers)
    outbox.resize(outbox.size() + peer.sent.size() * n_fields * n_i * n_j);
}

void TraceExchange::start(double *vector)
{
  constexpr int tag = 1;
  double *next = outbox.data();
  for (const auto &[rank, peer] : peers)
  {
    MPI_Irecv(vector + peer.first_received, peer.n_received, MPI_DOUBLE, rank, tag, comm,
              &requests.emplace_back());
    double *const message = next;
    for (const Trace &trace : peer.sent)
      for (int field = 0; field < n_fields; ++field)
        for (int j = 0; j < n_j; ++j)
          for (int i = 0; i < n_i; ++i)
            *next++ = vector[trace.at(field, i, j)];
    MPI_Isend(message, static_cast<int>(next - message), MPI_DOUBLE, rank, tag, comm,
              &requests.emplace_back());
  }
}

void TraceExchange::make_progress()
{
  int is_done = 0;
  if (!requests.empty())
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &is_done, MPI_STATUSES_IGNORE);
  if (is_done != 0)
    requests.clear();
}

void TraceExchange::finish()
{
  if (!requests.empty())
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  requests.clear();
}
} // namespace anechoic::collocation
