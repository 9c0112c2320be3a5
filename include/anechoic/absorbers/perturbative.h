#pragma once

#include <anechoic/absorbers/layer_model.h>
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
/// fastest_perturbative_growth(), and prefer the PML.
///
/// The Pade form of AL2 at rest is well-posed. For the sound q = (u_n, u_t, P) its term is
/// sigma (u_n + f, 0, P + a / 2). With d/dt + 1 / tau written as D, and c' = c / sqrt(2),
///
///     D a = c div_t(u_t),      D f + c' div_t(g) = 0,      D g + c' grad_t(u_n + f) = 0.

namespace anechoic
{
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

/// A layer of order 2 or less, in derivatives along the axes. With Z_1 and Z_2 the first and second
/// integrals of q over time, both relaxed by tau, its term is sigma times
///
///     zeroth q + sum_d first[d] dZ_1/dx_d + sum_d sum_e second[d][e] d2Z_2/(dx_d dx_e).
template <int dim>
struct PerturbativeLayer
{
  dealii::FullMatrix<double> zeroth;
  std::array<dealii::FullMatrix<double>, dim> first;
  std::array<std::array<dealii::FullMatrix<double>, dim>, dim> second;
};

template <int dim>
PerturbativeLayer<dim> perturbative_layer(const HyperbolicSystem<dim> &system,
                                          const dealii::Tensor<1, dim> &normal,
                                          PerturbativeFamily family, unsigned int order);

/// The Pade form without its f, for a system of flow_systems.h at rest.
template <int dim>
PerturbativeLayer<dim> pade_layer(const HyperbolicSystem<dim> &system,
                                  const dealii::Tensor<1, dim> &normal);

/// The fastest growth, in 1 / time, of a plane wave in a layer of uniform @p sigma with these
/// @p terms. It is negative or zero if the wave is stable. Diffusion is left out.
/// @param relaxation_time tau, which may be infinite
template <int dim>
double perturbative_growth_rate(const HyperbolicSystem<dim> &system,
                                const dealii::Tensor<1, dim> &normal,
                                const std::vector<PerturbativeTerm<dim>> &terms, double sigma,
                                double relaxation_time, const dealii::Tensor<1, dim> &wave_vector);

/// The largest such rate in a sample of the waves up to @p highest_wave_number, which should be the
/// highest that the mesh holds. It is exactly zero if none grows.
template <int dim>
double fastest_perturbative_growth(const HyperbolicSystem<dim> &system,
                                   const dealii::Tensor<1, dim> &normal,
                                   const std::vector<PerturbativeTerm<dim>> &terms, double sigma,
                                   double relaxation_time, double highest_wave_number);
} // namespace anechoic
