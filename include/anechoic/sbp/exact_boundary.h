#pragma once

#include <anechoic/equations/linear_acoustics.h>
#include <anechoic/sbp/sbp_operator.h>

#include <complex>
#include <memory>

/// @file
/// The exact open boundary of Frenander and Nordstrom: a straight side in 2D, along which the
/// domain is periodic. It holds for acoustics and, with c = sqrt(g h), for linear shallow water. No
/// initial data or sources may lie at or beyond it, and the flow across it must be subsonic.
///
/// What enters in a mode of wave number k is a polynomial in one convolution Z of what leaves. With
/// the flow U along the side and V across it, a = k sqrt(c^2 - V^2), and Z has the kernel
/// exp(-i k U t) J_1(a t) / t.

namespace anechoic
{
/// Z, at the Laplace variable plus i k U.
std::complex<double> exact_boundary_symbol(std::complex<double> shifted_s, double a);

/// That condition for explicit solvers, with Z as a sum of decaying exponentials. Their amplitudes
/// are a memory that the solver advances with its own fields, from zero. A time step that is stable
/// for the waves is stable for them.
class ExactBoundary
{
public:
  /// @param equations in the frame of the side: the first axis runs along it, and the second is the
  ///        outward normal
  /// @param element periodic finite differences; or one element, of which the side has @p
  /// n_elements
  /// @param tolerance the error of Z away from grazing incidence; 2e-7 is the least that it reaches
  ExactBoundary(const LinearAcoustics<2> &equations, const SbpOperator &element, int n_elements = 1,
                double tolerance = 1e-4);
  ExactBoundary(ExactBoundary &&) noexcept;
  ExactBoundary &operator=(ExactBoundary &&) noexcept;
  ~ExactBoundary();

  std::size_t n_nodes() const;
  std::size_t memory_size() const;

  /// Sets the outside states for the upwind flux, and adds the memory's time derivative to
  /// @p memory_rates. States are in the frame of the side, and in the order of its nodes.
  void evaluate(const std::vector<AcousticState<2>> &inside, const double *memory,
                std::vector<AcousticState<2>> &outside, double *memory_rates);

  /// With elements, the memory holds amplitudes of eigenvectors, whose signs depend on rounding. To
  /// restart with another deal.II or compiler, save these numbers beside the memory, and pass both
  /// to adopt_memory().
  std::vector<double> memory_basis() const;
  void adopt_memory(const std::vector<double> &basis, double *memory) const;

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
