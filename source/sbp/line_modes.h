#pragma once

#include <anechoic/sbp/sbp_operator.h>

#include <Eigen/Core>
#include <unsupported/Eigen/FFT>

namespace anechoic
{
/// The eigenvectors of the central derivative along a periodic line. They are orthogonal in its
/// norm, so a filter that shrinks each mode shrinks the energy. Of each conjugate pair, one is
/// kept.
class LineModes
{
public:
  /// As for ExactBoundary.
  LineModes(const SbpOperator &element, int n_elements);

  int n_nodes() const { return block * n_blocks; }
  const Eigen::ArrayXd &wave_numbers() const { return numbers; }

  void analyse(const Eigen::VectorXd &values, Eigen::VectorXcd &amplitudes);
  void synthesize(Eigen::VectorXcd amplitudes, Eigen::VectorXd &values);

  /// The eigenvectors, whose signs depend on rounding. It is empty if a block is one node.
  std::vector<double> basis() const;

  /// Expresses in this line's eigenvectors the amplitudes of those in @p other_basis.
  void adopt(const std::vector<double> &other_basis, Eigen::VectorXcd &amplitudes) const;

private:
  int block;
  int n_blocks;
  Eigen::ArrayXd numbers;
  /// For each Fourier mode of the blocks; empty if a block is one node.
  std::vector<Eigen::MatrixXcd> to_modes;
  std::vector<Eigen::MatrixXcd> from_modes;
  Eigen::FFT<double> fft;
};
} // namespace anechoic
