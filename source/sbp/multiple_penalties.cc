#include <anechoic/sbp/multiple_penalties.h>

#include <Eigen/SparseCholesky>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <stdexcept>

namespace anechoic
{
namespace
{
/// Adds up the entries at each place, and drops those that cancel to within @p rounding.
std::vector<MatrixEntry> merged(const std::vector<MatrixEntry> &entries, double rounding)
{
  std::map<std::pair<int, int>, double> sums;
  for (const auto &[row, column, value] : entries)
    sums[{row, column}] += value;
  std::vector<MatrixEntry> result;
  for (const auto &[place, value] : sums)
    if (!(std::abs(value) <= rounding))
      result.push_back({place.first, place.second, value});
  return result;
}

bool has_no_positive_symmetric_part(const std::vector<MatrixEntry> &entries, int size)
{
  double largest = 0;
  std::vector<Eigen::Triplet<double>> negated;
  for (const auto &[row, column, value] : entries)
  {
    if (std::min(row, column) < 0 || std::max(row, column) >= size || !std::isfinite(value))
      throw std::invalid_argument("Each entry of a penalty must be finite, and its row and column "
                                  "must be nodes of the line.");
    largest = std::max(largest, std::abs(value));
    negated.insert(negated.end(), {{row, column, -value}, {column, row, -value}});
  }
  for (int i = 0; i < size; ++i)
    negated.emplace_back(i, i, largest > 0 ? 1e-11 * largest : 1);
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(negated.begin(), negated.end());
  return Eigen::SimplicialLLT<Eigen::SparseMatrix<double>>(matrix).info() == Eigen::Success;
}

int inflow_node(const SbpOperator &line, double speed)
{
  return speed > 0 ? 0 : line.size() - 1;
}
} // namespace

Observation Observation::with_penalty(const std::vector<NodeWeight> &terms,
                                      const std::vector<double> &norm, double penalty)
{
  if (!(penalty >= 0) || std::isinf(penalty))
    throw std::invalid_argument("The penalty or rate of an Observation must be finite and not "
                                "negative. A negative one would feed energy in.");
  if (terms.empty() || terms.size() != norm.size())
    throw std::invalid_argument(
        "An Observation needs at least one node, and an entry of the norm for each node.");
  if (!std::all_of(norm.begin(), norm.end(), [](double weight) { return weight > 0; }))
    throw std::invalid_argument("The norm of an Observation must be positive.");
  Observation observation;
  for (std::size_t i = 0; i < terms.size(); ++i)
    observation.sum.push_back(
        {terms[i].node, terms[i].weight, penalty * terms[i].weight / norm[i]});
  return observation;
}

Observation Observation::with_rate(const std::vector<NodeWeight> &terms,
                                   const std::vector<double> &norm, double rate)
{
  return with_penalty(terms, norm, rate / with_penalty(terms, norm, 1).rate());
}

double Observation::rate() const
{
  double total = 0;
  for (const Term &term : sum)
    total += term.weight * term.gain;
  return total;
}

AdvectionPenalty::AdvectionPenalty(const SbpOperator &line, double speed,
                                   std::vector<MatrixEntry> sigma, double inflow_penalty)
    : gains(std::move(sigma))
{
  std::vector<MatrixEntry> energy_rate = gains;
  for (const auto &[row, column, value] : line.q())
    energy_rate.push_back({row, column, -speed * value});
  if (line.has_ends())
    energy_rate.push_back(
        {inflow_node(line, speed), inflow_node(line, speed), -inflow_penalty * std::abs(speed)});
  if (!has_no_positive_symmetric_part(energy_rate, line.size()))
    throw std::invalid_argument(
        "This AdvectionPenalty breaks the energy estimate, so the scheme could be unstable.");

  std::set<int> columns;
  for (MatrixEntry &entry : gains)
  {
    entry.value /= line.weights()[entry.row];
    columns.insert(entry.column);
  }
  observed.assign(columns.begin(), columns.end());
}

double AdvectionPenalty::rate() const
{
  std::map<int, double> row_sums;
  double largest = 0;
  for (const MatrixEntry &entry : gains)
    largest = std::max(largest, row_sums[entry.row] += std::abs(entry.value));
  return largest;
}

void AdvectionPenalty::add_rates(const double *u, const double *data, double *rates) const
{
  for (const auto &[row, column, gain] : gains)
    rates[row] += gain * (u[column] - data[column]);
}

std::vector<MatrixEntry> uniform_order_penalty(const SbpOperator &line, double speed)
{
  const int last = line.size() - 1;
  std::vector<MatrixEntry> sigma{{0, 0, speed / 2}, {last, last, -speed / 2}};
  for (const auto &[row, column, value] : line.q())
    sigma.insert(sigma.end(), {{row, column, speed * value / 2}, {column, row, speed * value / 2}});
  return merged(sigma, 1e-14 * std::abs(speed));
}

std::vector<MatrixEntry> error_speed_penalty(const SbpOperator &line, double speed,
                                             const std::vector<double> &error_speeds)
{
  if (static_cast<int>(error_speeds.size()) != line.size())
    throw std::invalid_argument("error_speed_penalty() needs one error speed for each node.");
  std::vector<MatrixEntry> sigma;
  for (const auto &[row, column, value] : line.q())
    sigma.push_back(
        {row, column, (speed - (error_speeds[row] + error_speeds[column]) / 2) * value});
  // The upwind penalty at the inflow must be that of the error's speed too.
  if (const int inflow = inflow_node(line, speed); line.has_ends())
    sigma.push_back({inflow, inflow, (speed > 0 ? 1 : -1) * (speed - error_speeds[inflow])});
  return merged(sigma, 1e-14 * std::abs(speed));
}
} // namespace anechoic
