#include "line_modes.h"

#include <Eigen/Eigenvalues>

#include <stdexcept>

namespace anechoic
{
LineModes::LineModes(const SbpOperator &element, int n_elements)
{
  const bool is_stencil =
      element.nodes().back() - element.nodes().front() < (1 - 1e-12) * element.length();
  if (n_elements < 1 || (!element.has_ends() && n_elements != 1))
    throw std::invalid_argument(
        "A side must consist of one periodic operator, or of one or more non-periodic elements.");
  block = is_stencil ? 1 : element.size();
  n_blocks = is_stencil ? element.size() : n_elements;
  fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);

  const Eigen::VectorXd roots =
      Eigen::Map<const Eigen::VectorXd>(element.weights().data(), block).cwiseSqrt();
  numbers.resize(block * (n_blocks / 2 + 1));
  for (int j = 0; j <= n_blocks / 2; ++j)
  {
    const double phase = 2 * M_PI * j / n_blocks;
    Eigen::MatrixXcd q = Eigen::MatrixXcd::Zero(block, block);
    for (const auto &[row, column, value] : element.q())
      if (const int shift = column / block; row < block)
        q(row, column % block) += value * std::polar(1., phase * shift);
    if (element.has_ends())
    {
      q(0, 0) += 0.5;
      q(0, block - 1) -= std::polar(0.5, -phase);
      q(block - 1, block - 1) -= 0.5;
      q(block - 1, 0) += std::polar(0.5, phase);
    }
    q = roots.cwiseInverse().asDiagonal() * q * roots.cwiseInverse().asDiagonal();
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd> solver(std::complex<double>(0, -1) * q);
    numbers.segment(j * block, block) = solver.eigenvalues();
    if (is_stencil)
      continue;
    to_modes.emplace_back(solver.eigenvectors().adjoint() * roots.asDiagonal());
    from_modes.emplace_back(roots.cwiseInverse().asDiagonal() * solver.eigenvectors());
  }
}

void LineModes::analyse(const Eigen::VectorXd &values, Eigen::VectorXcd &amplitudes)
{
  amplitudes.resize(numbers.size());
  Eigen::VectorXd line(n_blocks);
  Eigen::VectorXcd spectrum(n_blocks / 2 + 1);
  for (int node = 0; node < block; ++node)
  {
    for (int i = 0; i < n_blocks; ++i)
      line[i] = values[i * block + node];
    // Eigen's transform cannot take a single value.
    if (n_blocks == 1)
      spectrum[0] = line[0];
    else
      fft.fwd(spectrum.data(), line.data(), n_blocks);
    for (int j = 0; j < spectrum.size(); ++j)
      amplitudes[j * block + node] = spectrum[j];
  }
  for (int j = 0; j < static_cast<int>(to_modes.size()); ++j)
    amplitudes.segment(j * block, block) = to_modes[j] * amplitudes.segment(j * block, block);
}

void LineModes::synthesize(Eigen::VectorXcd amplitudes, Eigen::VectorXd &values)
{
  for (int j = 0; j < static_cast<int>(from_modes.size()); ++j)
    amplitudes.segment(j * block, block) = from_modes[j] * amplitudes.segment(j * block, block);
  values.resize(n_nodes());
  Eigen::VectorXd line(n_blocks);
  Eigen::VectorXcd spectrum(n_blocks / 2 + 1);
  for (int node = 0; node < block; ++node)
  {
    for (int j = 0; j < spectrum.size(); ++j)
      spectrum[j] = amplitudes[j * block + node];
    if (n_blocks == 1)
      line[0] = spectrum[0].real();
    else
      fft.inv(line.data(), spectrum.data(), n_blocks);
    for (int i = 0; i < n_blocks; ++i)
      values[i * block + node] = line[i];
  }
}

std::vector<double> LineModes::basis() const
{
  std::vector<double> parts;
  for (const Eigen::MatrixXcd &vectors : from_modes)
    for (Eigen::Index i = 0; i < vectors.size(); ++i)
      parts.insert(parts.end(), {vectors(i).real(), vectors(i).imag()});
  return parts;
}

void LineModes::adopt(const std::vector<double> &other_basis, Eigen::VectorXcd &amplitudes) const
{
  const double *next = other_basis.data();
  for (int j = 0; j < static_cast<int>(to_modes.size()); ++j)
  {
    Eigen::MatrixXcd vectors(block, block);
    for (Eigen::Index i = 0; i < vectors.size(); ++i, next += 2)
      vectors(i) = {next[0], next[1]};
    const Eigen::VectorXcd at_nodes = vectors * amplitudes.segment(j * block, block);
    amplitudes.segment(j * block, block) = to_modes[j] * at_nodes;
  }
}
} // namespace anechoic
