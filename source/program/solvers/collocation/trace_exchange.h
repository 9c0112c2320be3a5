#pragma once

#include "solvers/collocation/connections.h"
#include "support/communicator.h"

namespace anechoic::collocation
{
/// Sends the values on faces between ranks into the tail of the other rank's vector.
class TraceExchange
{
public:
  TraceExchange(std::map<int, Peer> peers_by_rank, int dimension, int n_flow_fields,
                int n_line_nodes, const Communicator &communicator);

  void start(double *vector);

  /// MPI moves a long message only while it is being called.
  void make_progress();

  void finish();

private:
  std::map<int, Peer> peers;
  int n_fields;
  int n_i;
  int n_j;
  MPI_Comm comm;
  std::vector<double> outbox;
  std::vector<MPI_Request> requests;
};
} // namespace anechoic::collocation
