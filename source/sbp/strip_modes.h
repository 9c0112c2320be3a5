#pragma once

#include "band_matrix.h"
#include "line_modes.h"

#include <functional>

namespace anechoic
{
/// A strip that is periodic along x, as one problem across it for each wave number. The rows of
/// such a problem hold all fields of a node together.
class StripModes
{
public:
  /// Throws std::invalid_argument unless the operators and the state fit a strip.
  StripModes(const SbpOperator &along, SbpOperator across_strip, const SbpOperator &in_time,
             int n_components, std::size_t state_size);

  const Eigen::ArrayXd &wave_numbers() const { return line.wave_numbers(); }
  int first_row(int side) const { return side == 0 ? 0 : n_fields * (across.size() - 1); }
  double lift(int side) const { return 1 / across.weights()[first_row(side) / n_fields]; }

  /// Returns a column for each mode, from fields that are stored one after the other.
  Eigen::MatrixXcd analyse(const std::vector<double> &fields);

  /// The inverse of that, from the amplitude of each mode in each row.
  std::vector<double>
  synthesize(const std::function<std::complex<double>(Eigen::Index, Eigen::Index)> &amplitude);

  /// The factors of free + B D_y - the lifted @p penalties of the two sides.
  BandMatrix factorize(const Eigen::MatrixXcd &free, const Eigen::MatrixXd &b,
                       const std::array<Eigen::MatrixXcd, 2> &penalties) const;

private:
  int n_rows() const { return n_fields * across.size(); }

  /// Where the line along x begins that belongs to a row.
  std::size_t start_of_line(Eigen::Index row) const
  {
    return (row % n_fields * across.size() + row / n_fields) * line.n_nodes();
  }

  int n_fields;
  SbpOperator across;
  LineModes line;
};
} // namespace anechoic
