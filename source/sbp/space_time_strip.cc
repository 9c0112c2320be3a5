#include <anechoic/sbp/space_time_strip.h>

#include "band_matrix.h"
#include "line_modes.h"
#include "strip_penalties.h"

#include <Eigen/Eigenvalues>

namespace anechoic
{
namespace
{
using Complex = std::complex<double>;
using Eigen::MatrixXcd;

/// A longer block is solved once, so keeping its factors would only cost memory.
constexpr Eigen::Index most_kept_factors = 9;

/// What all modes share. In the basis of Schur vectors the time derivative is upper triangular, so
/// the levels of a block can be solved one by one, from the last.
struct Strip
{
  Strip(const LinearAcoustics<2> &acoustics, const SpaceTimeStrip::Operators &operators)
      : equations(acoustics), across(operators.across)
  {
    const SbpOperator &time = operators.in_time;
    MatrixXcd derivative = MatrixXcd::Zero(time.size(), time.size());
    derivative(0, 0) = 1 / time.weights()[0];
    for (const auto &[row, column, value] : time.q())
      derivative(row, column) += value / time.weights()[row];
    const Eigen::ComplexSchur<MatrixXcd> schur(derivative);
    triangle = schur.matrixT();
    basis = schur.matrixU();
    from_start = basis.row(0).adjoint() / time.weights()[0];
    for (const MatrixEntry &entry : across.q())
      half_width = std::max(half_width, 3 * std::abs(entry.row - entry.column) + 2);
  }

  int first_row(int side) const { return side == 0 ? 0 : 3 * (across.size() - 1); }
  double lift(int side) const { return 1 / across.weights()[first_row(side) / 3]; }

  LinearAcoustics<2> equations;
  SbpOperator across;
  std::array<StripPenalty, 2> penalties;
  MatrixXcd triangle;
  MatrixXcd basis;
  Eigen::VectorXcd from_start;
  int half_width = 2;
};

/// One wave number along the strip.
class Mode
{
public:
  Mode(const Strip &shared, double wave_number)
      : strip(shared), k(wave_number), a(k * std::sqrt(std::pow(strip.equations.sound_speed(), 2) -
                                                       std::pow(strip.equations.mean_flow()[1], 2)))
  {
  }

  /// Starts from the last column of the values, and replaces them.
  void advance()
  {
    const Eigen::Index m = strip.triangle.rows();
    const MatrixXcd shifted = shifted_derivative();
    MatrixXcd unknowns = values.rightCols<1>() * strip.from_start.transpose();
    extend_kernel(shifted);
    add_history(unknowns);
    const std::array<std::vector<MatrixXcd>, 2> powers{powers_of_z(0), powers_of_z(1)};

    for (Eigen::Index level = m - 1; level >= 0; --level)
    {
      const Eigen::Index later = m - 1 - level;
      unknowns.col(level) -=
          unknowns.rightCols(later) * strip.triangle.row(level).tail(later).transpose();
      for (int side = 0; side < 2; ++side)
        for (std::size_t p = 0; p < powers[side].size(); ++p)
          unknowns.block<3, 1>(strip.first_row(side), level) +=
              strip.lift(side) * strip.penalties[side].numerator[p] *
              (unknowns.block(strip.first_row(side), level + 1, 3, later) *
               powers[side][p].row(level).tail(later).transpose());
      if (static_cast<Eigen::Index>(factors.size()) <= later)
        factors.push_back(factorize(level, powers));
      factors[m > most_kept_factors ? 0 : later].solve(unknowns.col(level).data());
      if (m > most_kept_factors)
        factors.clear();
    }
    traces.push_back({unknowns.topRows<3>(), unknowns.bottomRows<3>()});
    values = unknowns * strip.basis.transpose();
  }

  /// Makes room for the history of so many blocks.
  void skip(int n_blocks)
  {
    const Eigen::Index m = strip.triangle.rows();
    for (int block = 0; block < n_blocks; ++block)
    {
      extend_kernel(shifted_derivative());
      traces.push_back({Eigen::Matrix3Xcd(3, m), Eigen::Matrix3Xcd(3, m)});
      values.resize(values.rows(), m);
    }
  }

  /// Calls visit(first, count) for the real numbers that it remembers.
  template <typename Visit>
  void visit_history(const Visit &visit)
  {
    visit(reinterpret_cast<double *>(values.data()), 2 * values.size());
    for (auto &block : traces)
      for (Eigen::Matrix3Xcd &trace : block)
        visit(reinterpret_cast<double *>(trace.data()), 2 * trace.size());
  }

  /// (u, v, P) at each node across the strip; a column for each time level.
  MatrixXcd values;

private:
  MatrixXcd shifted_derivative() const
  {
    MatrixXcd shifted = strip.triangle;
    shifted.diagonal().array() += Complex(0, k * strip.equations.mean_flow()[0]);
    return shifted;
  }

  /// Z and its square are convolutions over the blocks. This finds their next weights.
  void extend_kernel(const MatrixXcd &shifted)
  {
    const std::size_t n = z.size();
    MatrixXcd products = MatrixXcd::Zero(shifted.rows(), shifted.cols());
    for (std::size_t j = 1; j < n; ++j)
      products.noalias() += z[j] * z[n - j];
    if (n == 0)
      z.push_back(triangular_symbol(shifted, a));
    else
      z.push_back(solve_sylvester(a * z[0], 2 * shifted,
                                  2 * strip.from_start * (strip.basis.bottomRows<1>() * z[n - 1]) -
                                      a * products));
    z_squared.emplace_back(n == 0 ? MatrixXcd(z[0] * z[0]) : products + z[0] * z[n] + z[n] * z[0]);
  }

  void add_history(MatrixXcd &rhs) const
  {
    for (int side = 0; side < 2; ++side)
      for (std::size_t p = 1; p < strip.penalties[side].numerator.size() && !traces.empty(); ++p)
      {
        Eigen::Matrix3Xcd sum = Eigen::Matrix3Xcd::Zero(3, rhs.cols());
        for (std::size_t j = 0; j < traces.size(); ++j)
          sum.noalias() +=
              traces[j][side] * (p == 1 ? z : z_squared)[traces.size() - j].transpose();
        rhs.middleRows<3>(strip.first_row(side)) +=
            strip.lift(side) * strip.penalties[side].numerator[p] * sum;
      }
  }

  /// Within a block, and each over the penalty's denominator.
  std::vector<MatrixXcd> powers_of_z(int side) const
  {
    const StripPenalty &penalty = strip.penalties[side];
    std::vector<MatrixXcd> powers{MatrixXcd::Identity(z[0].rows(), z[0].cols())};
    while (powers.size() < penalty.numerator.size())
      powers.emplace_back(z[0].triangularView<Eigen::Upper>() * powers.back());
    MatrixXcd denominator = 0 * z[0];
    for (std::size_t p = 0; p < penalty.denominator.size(); ++p)
      denominator += penalty.denominator[p] * powers[p];
    for (MatrixXcd &power : powers)
      denominator.triangularView<Eigen::Upper>().solveInPlace(power);
    return powers;
  }

  BandMatrix factorize(Eigen::Index level,
                       const std::array<std::vector<MatrixXcd>, 2> &powers) const
  {
    const auto jacobian = [&](int axis)
    {
      return matrix_of<3>([&](const AcousticState<2> &q)
                          { return strip.equations.flux(q, unit_vector<2>(axis)); });
    };
    const std::array<SmallMatrix<3>, 2> jacobians{jacobian(0), jacobian(1)};
    BandMatrix matrix(3 * strip.across.size(), strip.half_width);
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
      {
        for (int node = 0; node < strip.across.size(); ++node)
          matrix(3 * node + i, 3 * node + j) +=
              Complex(0, k * jacobians[0][i][j]) + (i == j ? strip.triangle(level, level) : 0.);
        for (const auto &[row, column, value] : strip.across.q())
          matrix(3 * row + i, 3 * column + j) +=
              jacobians[1][i][j] * value / strip.across.weights()[row];
        for (int side = 0; side < 2; ++side)
          for (std::size_t p = 0; p < powers[side].size(); ++p)
            matrix(strip.first_row(side) + i, strip.first_row(side) + j) -=
                strip.lift(side) * strip.penalties[side].numerator[p](i, j) *
                powers[side][p](level, level);
      }
    matrix.factorize();
    return matrix;
  }

  const Strip &strip;
  double k;
  double a;
  std::vector<MatrixXcd> z;
  std::vector<MatrixXcd> z_squared;
  std::vector<std::array<Eigen::Matrix3Xcd, 2>> traces;
  std::vector<BandMatrix> factors; ///< of the last level first
};
} // namespace

struct SpaceTimeStrip::Parts
{
  Parts(const LinearAcoustics<2> &equations, const Operators &operators)
      : strip(equations, operators), line(operators.along, 1)
  {
  }

  /// Where the line along x begins that belongs to a row of a mode's values.
  std::size_t start_of_line(Eigen::Index row) const
  {
    return (row % 3 * strip.across.size() + row / 3) * line.n_nodes();
  }

  Strip strip;
  LineModes line;
  std::vector<Mode> modes;
  int n_blocks = 0;
  bool can_march = true;
};

SpaceTimeStrip::SpaceTimeStrip(const LinearAcoustics<2> &equations, const Operators &operators,
                               const std::array<StripSide, 2> &sides, const Fields &initial_state,
                               PenaltyForm form)
    : parts(std::make_unique<Parts>(equations, operators))
{
  const int n_rows = 3 * operators.across.size();
  if (operators.along.has_ends() || !operators.across.has_ends() || !operators.in_time.has_ends() ||
      static_cast<int>(initial_state.size()) != n_rows * operators.along.size())
    throw std::invalid_argument("A SpaceTimeStrip needs operators that are periodic along x only, "
                                "and an initial state with three fields at each node.");
  for (int side = 0; side < 2; ++side)
    parts->strip.penalties[side] = strip_penalty(equations, side, sides[side], form);
  parts->can_march = form == PenaltyForm::flux;
  for (const double k : parts->line.wave_numbers())
    parts->modes.emplace_back(parts->strip, k).values.resize(n_rows, 1);
  Eigen::VectorXcd amplitudes;
  for (int row = 0; row < n_rows; ++row)
  {
    parts->line.analyse(Eigen::Map<const Eigen::VectorXd>(&initial_state[parts->start_of_line(row)],
                                                          parts->line.n_nodes()),
                        amplitudes);
    for (int mode = 0; mode < amplitudes.size(); ++mode)
      parts->modes[mode].values(row, 0) = amplitudes[mode];
  }
}

SpaceTimeStrip::SpaceTimeStrip(SpaceTimeStrip &&) noexcept = default;
SpaceTimeStrip &SpaceTimeStrip::operator=(SpaceTimeStrip &&) noexcept = default;
SpaceTimeStrip::~SpaceTimeStrip() = default;

void SpaceTimeStrip::advance()
{
  if (parts->n_blocks++ > 0 && !parts->can_march)
    throw std::logic_error("PenaltyForm::published allows only one block. Use PenaltyForm::flux.");
  for (Mode &mode : parts->modes)
    mode.advance();
}

std::vector<double> SpaceTimeStrip::history() const
{
  std::vector values{static_cast<double>(parts->n_blocks)};
  for (Mode &mode : parts->modes)
    mode.visit_history([&](const double *first, Eigen::Index count)
                       { values.insert(values.end(), first, first + count); });
  return values;
}

void SpaceTimeStrip::set_history(const std::vector<double> &values)
{
  const auto require = [](bool fits)
  {
    if (!fits)
      throw std::invalid_argument("The history is from a different SpaceTimeStrip, or advance() "
                                  "was called before set_history().");
  };
  require(parts->n_blocks == 0 && !values.empty() && values[0] >= 0 &&
          values[0] < static_cast<double>(values.size()));
  parts->n_blocks = static_cast<int>(values[0]);
  auto next = values.begin() + 1;
  for (Mode &mode : parts->modes)
  {
    mode.skip(parts->n_blocks);
    mode.visit_history(
        [&](double *first, Eigen::Index count)
        {
          require(count <= values.end() - next);
          std::copy_n(next, count, first);
          next += count;
        });
  }
  require(next == values.end());
}

SpaceTimeStrip::Fields SpaceTimeStrip::state(int level) const
{
  const MatrixXcd &first = parts->modes[0].values;
  if (level < 0 || level >= first.cols())
    throw std::invalid_argument("SpaceTimeStrip::state() needs an earlier call of advance(), and a "
                                "level that is a node of the time operator.");
  Fields fields(first.rows() * parts->line.n_nodes());
  Eigen::VectorXcd amplitudes(parts->modes.size());
  Eigen::VectorXd values;
  for (Eigen::Index row = 0; row < first.rows(); ++row)
  {
    for (int mode = 0; mode < amplitudes.size(); ++mode)
      amplitudes[mode] = parts->modes[mode].values(row, level);
    parts->line.synthesize(amplitudes, values);
    std::copy(values.data(), values.data() + values.size(), &fields[parts->start_of_line(row)]);
  }
  return fields;
}
} // namespace anechoic
