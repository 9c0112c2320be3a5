#include <anechoic/sbp/space_time_strip.h>

#include "strip_modes.h"
#include "strip_penalties.h"
#include "time_triangle.h"

namespace anechoic
{
namespace
{
using Complex = std::complex<double>;
using Eigen::MatrixXcd;

/// What all modes share.
struct Strip : StripModes, TimeTriangle
{
  Strip(const LinearAcoustics<2> &acoustics, const SpaceTimeStrip::Operators &operators,
        std::size_t state_size)
      : StripModes(operators.along, operators.across, operators.in_time, 3, state_size),
        TimeTriangle(operators.in_time), equations(acoustics)
  {
  }

  Eigen::Matrix3d jacobian(int axis) const
  {
    Eigen::Matrix3d matrix;
    for (int j = 0; j < 3; ++j)
      matrix.col(j) =
          Eigen::Vector3d(equations.flux(unit_vector<3>(j), unit_vector<2>(axis)).entries.data());
    return matrix;
  }

  LinearAcoustics<2> equations;
  std::array<StripPenalty, 2> penalties;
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
      strip.eliminate_later(level, unknowns);
      for (int side = 0; side < 2; ++side)
        for (std::size_t p = 0; p < powers[side].size(); ++p)
          unknowns.block<3, 1>(strip.first_row(side), level) +=
              strip.lift(side) * strip.penalties[side].numerator[p] *
              (unknowns.block(strip.first_row(side), level + 1, 3, later) *
               powers[side][p].row(level).tail(later).transpose());
      if (static_cast<Eigen::Index>(factors.size()) <= later)
        factors.push_back(factorize(level, powers));
      factors[strip.keeps_factors() ? later : 0].solve(unknowns.col(level).data());
      if (!strip.keeps_factors())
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
    std::array<MatrixXcd, 2> penalties{MatrixXcd::Zero(3, 3), MatrixXcd::Zero(3, 3)};
    for (int side = 0; side < 2; ++side)
      for (std::size_t p = 0; p < powers[side].size(); ++p)
        penalties[side] += strip.penalties[side].numerator[p] * powers[side][p](level, level);
    return strip.factorize(strip.triangle(level, level) * MatrixXcd::Identity(3, 3) +
                               Complex(0, k) * strip.jacobian(0),
                           strip.jacobian(1), penalties);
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
  Parts(const LinearAcoustics<2> &equations, const Operators &operators, std::size_t state_size)
      : strip(equations, operators, state_size)
  {
  }

  Strip strip;
  std::vector<Mode> modes;
  int n_blocks = 0;
  bool can_march = true;
};

SpaceTimeStrip::SpaceTimeStrip(const LinearAcoustics<2> &equations, const Operators &operators,
                               const std::array<StripSide, 2> &sides, const Fields &initial_state,
                               PenaltyForm form)
    : parts(std::make_unique<Parts>(equations, operators, initial_state.size()))
{
  for (int side = 0; side < 2; ++side)
    parts->strip.penalties[side] = strip_penalty(equations, side, sides[side], form);
  parts->can_march = form == PenaltyForm::flux;
  const MatrixXcd amplitudes = parts->strip.analyse(initial_state);
  for (Eigen::Index mode = 0; mode < amplitudes.cols(); ++mode)
    parts->modes.emplace_back(parts->strip, parts->strip.wave_numbers()[mode]).values =
        amplitudes.col(mode);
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
  return parts->strip.synthesize([&](Eigen::Index mode, Eigen::Index row)
                                 { return parts->modes[mode].values(row, level); });
}
} // namespace anechoic
