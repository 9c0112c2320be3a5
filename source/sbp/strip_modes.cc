#include "strip_modes.h"

namespace anechoic
{
StripModes::StripModes(const SbpOperator &along, SbpOperator across_strip,
                       const SbpOperator &in_time, int n_components, std::size_t state_size)
    : n_fields(n_components), across(std::move(across_strip)), line(along, 1)
{
  if (along.has_ends() || !across.has_ends() || !in_time.has_ends() ||
      state_size != static_cast<std::size_t>(n_rows()) * along.size())
    throw std::invalid_argument("A strip needs operators that are periodic along x only, and an "
                                "initial state with every field at each node.");
}

Eigen::MatrixXcd StripModes::analyse(const std::vector<double> &fields)
{
  Eigen::MatrixXcd modes(n_rows(), wave_numbers().size());
  Eigen::VectorXcd amplitudes;
  for (int row = 0; row < n_rows(); ++row)
  {
    line.analyse(Eigen::Map<const Eigen::VectorXd>(&fields[start_of_line(row)], line.n_nodes()),
                 amplitudes);
    modes.row(row) = amplitudes.transpose();
  }
  return modes;
}

std::vector<double> StripModes::synthesize(
    const std::function<std::complex<double>(Eigen::Index, Eigen::Index)> &amplitude)
{
  std::vector<double> fields(static_cast<std::size_t>(n_rows()) * line.n_nodes());
  Eigen::VectorXcd amplitudes(wave_numbers().size());
  Eigen::VectorXd values;
  for (int row = 0; row < n_rows(); ++row)
  {
    for (Eigen::Index mode = 0; mode < amplitudes.size(); ++mode)
      amplitudes[mode] = amplitude(mode, row);
    line.synthesize(amplitudes, values);
    std::copy(values.data(), values.data() + values.size(), &fields[start_of_line(row)]);
  }
  return fields;
}

BandMatrix StripModes::factorize(const Eigen::MatrixXcd &free, const Eigen::MatrixXd &b,
                                 const std::array<Eigen::MatrixXcd, 2> &penalties) const
{
  int reach = 0;
  for (const MatrixEntry &entry : across.q())
    reach = std::max(reach, std::abs(entry.row - entry.column));
  BandMatrix matrix(n_rows(), n_fields * (reach + 1) - 1);
  for (int i = 0; i < n_fields; ++i)
    for (int j = 0; j < n_fields; ++j)
    {
      for (int node = 0; node < across.size(); ++node)
        matrix(n_fields * node + i, n_fields * node + j) += free(i, j);
      for (const auto &[row, column, value] : across.q())
        matrix(n_fields * row + i, n_fields * column + j) +=
            b(i, j) * value / across.weights()[row];
      for (int side = 0; side < 2; ++side)
        matrix(first_row(side) + i, first_row(side) + j) -= lift(side) * penalties[side](i, j);
    }
  matrix.factorize();
  return matrix;
}
} // namespace anechoic
