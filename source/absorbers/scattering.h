#pragma once

#include <Eigen/Core>

#include <complex>

/// @file
/// Slabs of a medium, by the waves that enter and leave them. Unlike a product of transfer
/// matrices, this form cannot overflow in a strong layer.

namespace anechoic::scattering
{
constexpr int most_unknowns = 12;

using Complex = std::complex<double>;
using Block = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, most_unknowns,
                            most_unknowns>;

Block identity(Eigen::Index size);

/// matrix^-1 right
Block solve(const Block &matrix, const Block &right);

/// Forward is into the layer.
struct Slab
{
  Block forward;  ///< what leaves at the back, of a wave that enters at the front
  Block backward; ///< and the other way
  Block at_front; ///< what each end reflects
  Block at_back;

  /// Two of these in a row.
  Slab doubled() const;

  /// So many in a row that nothing passes. The medium must absorb a little.
  Slab endless() const;

  Slab reversed() const { return {backward, forward, at_back, at_front}; }

  /// The forward wave at the back over that at the front, if @p behind reflects at the back.
  Block passage(const Block &behind) const;

  /// What the front then reflects.
  Block closed_by(const Block &behind) const;
};
} // namespace anechoic::scattering
