#pragma once

#include <anechoic/equations/hyperbolic_system.h>

#include <array>
#include <vector>

/// @file
/// The higher-order layers of Storti (CIMEC, 2012), in 2D and 3D. A layer that reflects nothing at
/// any angle is expanded in the tangential wave number over the frequency. Its term is
///
///     sigma sum_m H_m W_m,      W_0 = q,      dW_m/dt + W_m / tau = c dW_(m - e_d)/dt_d,
///
/// where m counts derivatives along the tangents t_d of frame_from_normal(), and c is the system's
/// wave speed. Order 2 is ill-posed, and orders above 0 grow in a mean flow: consult
/// perturbative_growth_rate(), and prefer the PML.

namespace anechoic
{
enum class PerturbativeFamily
{
  al1,           ///< begins with ALHC; its order 1 is the PML at rest, without the corner term
  al2,           ///< begins with AL2
  exact_slowness ///< ends at order 1, for any flow
};

template <int dim>
struct PerturbativeTerm
{
  std::array<unsigned int, dim - 1> derivatives; ///< m
  dealii::FullMatrix<double> matrix;             ///< C H_m
};

/// All terms with at most @p order derivatives, the lower orders first.
template <int dim>
std::vector<PerturbativeTerm<dim>>
perturbative_terms(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal,
                   PerturbativeFamily family, unsigned int order);

/// The fastest growth, in 1 / time, of a plane wave in a layer of uniform @p sigma with these
/// @p terms. It is negative or zero if the wave is stable. Diffusion is left out.
/// @param relaxation_time tau, which may be infinite
template <int dim>
double perturbative_growth_rate(const HyperbolicSystem<dim> &system,
                                const dealii::Tensor<1, dim> &normal,
                                const std::vector<PerturbativeTerm<dim>> &terms, double sigma,
                                double relaxation_time, const dealii::Tensor<1, dim> &wave_vector);
} // namespace anechoic
