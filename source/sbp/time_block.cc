#include <anechoic/sbp/time_block.h>

#include "time_triangle.h"

#include <Eigen/SparseLU>

#include <stdexcept>

namespace anechoic
{
struct TimeBlock::Parts
{
  using Matrix = Eigen::SparseMatrix<std::complex<double>>;
  using Factors = Eigen::SparseLU<Matrix>;

  explicit Parts(const SbpOperator &in_time)
      : time(in_time), nodes(in_time.nodes()), factors(time.keeps_factors() ? in_time.size() : 1)
  {
  }

  const Factors &factors_of(Eigen::Index level)
  {
    std::unique_ptr<Factors> &kept = factors[time.keeps_factors() ? level : 0];
    if (kept && time.keeps_factors())
      return *kept;
    Matrix shifted = minus_rates;
    shifted.diagonal().array() += time.triangle(level, level);
    if (!kept)
    {
      kept = std::make_unique<Factors>();
      kept->analyzePattern(shifted);
    }
    kept->factorize(shifted);
    if (kept->info() == Eigen::Success)
      return *kept;
    kept.reset();
    throw std::runtime_error("A TimeBlock could not be factorised: its matrix has a growing mode, "
                             "or memory ran out.");
  }

  TimeTriangle time;
  std::vector<double> nodes;
  Matrix minus_rates; ///< With every diagonal entry stored.
  std::vector<std::unique_ptr<Factors>> factors;
};

TimeBlock::TimeBlock(std::size_t n_unknowns, const std::vector<MatrixEntry> &matrix,
                     const SbpOperator &in_time)
{
  const auto n = static_cast<int>(n_unknowns);
  const auto is_outside = [&](const MatrixEntry &entry)
  { return std::min(entry.row, entry.column) < 0 || std::max(entry.row, entry.column) >= n; };
  if (n <= 0 || !in_time.has_ends() || std::any_of(matrix.begin(), matrix.end(), is_outside))
    throw std::invalid_argument("A TimeBlock needs an operator with two ends, and a matrix whose "
                                "rows and columns are among its unknowns.");
  std::vector<Eigen::Triplet<std::complex<double>>> entries;
  entries.reserve(matrix.size() + n_unknowns);
  for (const auto &[row, column, value] : matrix)
    entries.emplace_back(row, column, -value);
  for (int i = 0; i < n; ++i)
    entries.emplace_back(i, i, 0);
  parts = std::make_unique<Parts>(in_time);
  parts->minus_rates.resize(n, n);
  parts->minus_rates.setFromTriplets(entries.begin(), entries.end());
}

TimeBlock::TimeBlock(TimeBlock &&) noexcept = default;
TimeBlock &TimeBlock::operator=(TimeBlock &&) noexcept = default;
TimeBlock::~TimeBlock() = default;

std::vector<std::vector<double>> TimeBlock::solve(double start_time,
                                                  const std::vector<double> &initial_state,
                                                  const Forcing &forcing)
{
  const TimeTriangle &time = parts->time;
  const Eigen::Index n = parts->minus_rates.rows();
  if (static_cast<Eigen::Index>(initial_state.size()) != n)
    throw std::invalid_argument("TimeBlock: the initial state needs one value for each unknown.");
  Eigen::MatrixXd values = Eigen::MatrixXd::Zero(n, time.n_levels());
  for (Eigen::Index level = 0; level < time.n_levels() && forcing; ++level)
    forcing(start_time + (parts->nodes[level] - parts->nodes[0]), values.col(level).data());
  Eigen::MatrixXcd unknowns = values * time.basis.conjugate();
  unknowns +=
      Eigen::Map<const Eigen::VectorXd>(initial_state.data(), n) * time.from_start.transpose();
  for (Eigen::Index level = time.n_levels() - 1; level >= 0; --level)
  {
    time.eliminate_later(level, unknowns);
    unknowns.col(level) = parts->factors_of(level).solve(Eigen::VectorXcd(unknowns.col(level)));
  }
  values = (unknowns * time.basis.transpose()).real();
  std::vector<std::vector<double>> levels;
  for (const auto &column : values.colwise())
    levels.emplace_back(column.begin(), column.end());
  return levels;
}
} // namespace anechoic
