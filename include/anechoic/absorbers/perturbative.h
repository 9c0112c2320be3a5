#pragma once

#include <anechoic/absorbers/absorber.h>
#include <anechoic/absorbers/layer_model.h>
#include <anechoic/equations/hyperbolic_system.h>

#include <array>
#include <vector>

/// @file
/// The higher-order layers of Storti (CIMEC, 2012), in 2D and 3D. They come from expanding a layer
/// that reflects nothing at any angle in powers of the tangential wave number divided by the
/// frequency. Such a layer adds the term
///
///     sigma sum_m H_m W_m,      W_0 = q,      dW_m/dt + W_m / tau = c dW_(m - e_d)/dt_d,
///
/// where the multi-index m counts derivatives along the tangents t_d of frame_from_normal(), c is
/// the system's wave speed, and tau is the relaxation time. The layers of order 2 are ill-posed,
/// and those of order 1 or higher are unstable in a mean flow. Check the growth rate with
/// fastest_perturbative_growth(), and prefer the PML.
///
/// The Pade form of AL2 in a medium at rest is well-posed. For the acoustic state q = (u_n, u_t,
/// P), it adds the term sigma (u_n + f, 0, P + a / 2). With D = d/dt + 1 / tau and
/// c' = c / sqrt(2), its auxiliary variables a, f and g satisfy
///
///     D a = c div_t(u_t),      D f + c' div_t(g) = 0,      D g + c' grad_t(u_n + f) = 0.

namespace anechoic
{
/// One term of the expansion of a perturbative layer.
template <int dim>
struct PerturbativeTerm
{
  std::array<unsigned int, dim - 1> derivatives; ///< The multi-index m.
  dealii::FullMatrix<double> matrix;             ///< C H_m, where C is the system's mass matrix.
};

/// Returns all terms of the expansion that have at most @p order derivatives, with the lower orders
/// first. The @p normal must be a unit vector.
template <int dim>
std::vector<PerturbativeTerm<dim>>
perturbative_terms(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal,
                   PerturbativeFamily family, unsigned int order);

/// A perturbative layer of order 2 or less, written with derivatives along the coordinate axes. Let
/// Z_1 and Z_2 be the first and second time integrals of q, both with the relaxation time tau. The
/// layer's term is then sigma times
///
///     zeroth q + sum_d first[d] dZ_1/dx_d + sum_d sum_e second[d][e] d2Z_2/(dx_d dx_e).
template <int dim>
struct PerturbativeLayer
{
  dealii::FullMatrix<double> zeroth;
  std::array<dealii::FullMatrix<double>, dim> first;
  std::array<std::array<dealii::FullMatrix<double>, dim>, dim> second;
};

/// Returns the matrices of the perturbative layer of this @p family and @p order. Throws
/// std::invalid_argument if the order is greater than 2.
template <int dim>
PerturbativeLayer<dim> perturbative_layer(const HyperbolicSystem<dim> &system,
                                          const dealii::Tensor<1, dim> &normal,
                                          PerturbativeFamily family, unsigned int order);

/// Returns the matrices of the Pade form, without the auxiliary variable f. The @p system must be
/// one of those in flow_systems.h, with no mean flow.
template <int dim>
PerturbativeLayer<dim> pade_layer(const HyperbolicSystem<dim> &system,
                                  const dealii::Tensor<1, dim> &normal);

/// Returns the largest growth rate, in 1 / time, of a plane wave with this @p wave_vector in a
/// layer that has these @p terms and the uniform damping rate @p sigma. The result is negative or
/// zero if the wave is stable. Diffusion is ignored. The @p relaxation_time tau may be infinite.
template <int dim>
double perturbative_growth_rate(const HyperbolicSystem<dim> &system,
                                const dealii::Tensor<1, dim> &normal,
                                const std::vector<PerturbativeTerm<dim>> &terms, double sigma,
                                double relaxation_time, const dealii::Tensor<1, dim> &wave_vector);

/// Returns the largest perturbative_growth_rate() over a sample of waves up to
/// @p highest_wave_number, which should be the highest wave number that the mesh can represent. The
/// result is exactly zero if none of these waves grows.
template <int dim>
double fastest_perturbative_growth(const HyperbolicSystem<dim> &system,
                                   const dealii::Tensor<1, dim> &normal,
                                   const std::vector<PerturbativeTerm<dim>> &terms, double sigma,
                                   double relaxation_time, double highest_wave_number);

/// Returns the matrices of the perturbative or Pade layer that @p absorber describes. Throws
/// std::invalid_argument for any other model.
template <int dim>
PerturbativeLayer<dim> higher_order_layer(const HyperbolicSystem<dim> &system,
                                          const dealii::Tensor<1, dim> &normal,
                                          const Absorber &absorber)
{
  switch (absorber.model)
  {
    case LayerModel::perturbative:
      return perturbative_layer(system, normal, absorber.family, absorber.order);
    case LayerModel::pade:
      return pade_layer(system, normal);
    case LayerModel::none:
    case LayerModel::pml:
    case LayerModel::alhc:
    case LayerModel::al2:
    case LayerModel::incoming:
    case LayerModel::incoming_and_neutral:
    case LayerModel::slab:
      break;
  }
  throw std::invalid_argument("higher_order_layer: the model must be perturbative or pade.");
}
} // namespace anechoic
