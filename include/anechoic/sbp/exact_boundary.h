#pragma once

#include <anechoic/equations/linear_acoustics.h>
#include <anechoic/sbp/sbp_operator.h>

#include <complex>
#include <memory>

/// @file
/// The exact open boundary condition of Frenander and Nordstrom, for a straight side of a 2D domain
/// that is periodic along that side. The condition holds for acoustics and, with c = sqrt(g h), for
/// linear shallow water. Initial data and sources must vanish at and beyond the side, and the flow
/// across it must be subsonic.
///
/// For each mode with the wave number k along the side, the incoming waves are obtained by applying
/// a polynomial in a single time convolution Z to the outgoing waves. Let U be the flow along the
/// side, V the flow across it, and a = k sqrt(c^2 - V^2). Then Z has the kernel exp(-i k U t) J_1(a
/// t) / t.

namespace anechoic
{
/// Returns the Laplace transform of the kernel of Z. The argument @p shifted_s is the Laplace
/// variable plus i k U.
std::complex<double> exact_boundary_symbol(std::complex<double> shifted_s, double a);

/// The exact boundary condition of exact_boundary.h for explicit solvers, with the kernel of Z
/// approximated by a sum of decaying exponentials. Their amplitudes are memory variables, which
/// start at zero and which the solver advances together with its own fields. A time step that is
/// stable for the waves is also stable for the memory variables.
class ExactBoundary
{
public:
  /// Sets up the condition on one side. Throws std::invalid_argument unless the flow across the
  /// side is subsonic.
  /// @param equations The equations in the frame of the side, whose first axis runs along the side
  ///   and whose second axis is the outward normal.
  /// @param element Either a periodic finite-difference operator for the whole side, or one of the
  ///   side's @p n_elements elements.
  /// @param tolerance The error of Z away from grazing incidence. The smallest attainable error is
  ///   2e-7.
  ExactBoundary(const LinearAcoustics<2> &equations, const SbpOperator &element, int n_elements = 1,
                double tolerance = 1e-4);
  ExactBoundary(ExactBoundary &&) noexcept;
  ExactBoundary &operator=(ExactBoundary &&) noexcept;
  ~ExactBoundary();

  std::size_t n_nodes() const;
  std::size_t memory_size() const;

  /// Computes the @p outside states for the upwind flux from the @p inside states and the @p memory
  /// variables, and adds the time derivative of those variables to @p memory_rates. The states are
  /// in the frame of the side, and in the order of its nodes.
  void evaluate(const std::vector<AcousticState<2>> &inside, const double *memory,
                std::vector<AcousticState<2>> &outside, double *memory_rates);

  /// Returns numbers that identify the basis of the memory variables. With elements, these
  /// variables are amplitudes of eigenvectors whose signs depend on rounding. To restart with
  /// another version of deal.II or another compiler, save the result together with the memory
  /// variables, and pass both to adopt_memory().
  std::vector<double> memory_basis() const;

  /// Converts @p memory, which was saved with the given @p basis, to the basis of this object.
  void adopt_memory(const std::vector<double> &basis, double *memory) const;

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
