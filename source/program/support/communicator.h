#pragma once

#include <mpi.h>

#include <functional>
#include <string>
#include <vector>

namespace anechoic
{
/// The few collective operations that the program needs, without deal.II's heavy MPI header.
class Communicator
{
public:
  explicit Communicator(MPI_Comm communicator = MPI_COMM_WORLD);

  MPI_Comm handle() const { return comm; }
  int rank() const { return own_rank; }
  int size() const { return n_ranks; }
  bool is_root() const { return own_rank == 0; }

  double sum(double value) const;
  double max(double value) const;
  double min(double value) const;
  std::vector<double> sum(std::vector<double> values) const;
  std::vector<double> min(std::vector<double> values) const;

  /// The @p values of the rank whose @p score is highest.
  std::vector<double> best(double score, std::vector<double> values) const;
  std::string best_text(double score, const std::string &text) const;

  /// Every rank's @p value, on every rank.
  std::vector<int> gather(int value) const;

  /// One for each rank.
  using Messages = std::vector<std::vector<double>>;

  /// Sends each rank its message, and returns those that came.
  Messages exchange(const Messages &outgoing) const;

  /// Runs local work, which must not communicate. If it throws an Error or runs out of memory on
  /// any rank, every rank throws the Error of the lowest such rank.
  void agree(const std::function<void()> &work) const;

  /// The same for work that only the root does.
  void on_root(const std::function<void()> &work) const;

private:
  MPI_Comm comm;
  int own_rank = 0;
  int n_ranks = 1;
};
} // namespace anechoic
