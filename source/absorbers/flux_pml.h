#pragma once

#include "../equations/drift.h"

#include <anechoic/absorbers/layer_model.h>
#include <anechoic/absorbers/stretch.h>
#include <anechoic/equations/conservation_law.h>

#include <Eigen/Core>

namespace anechoic
{
/// The layer of a conservation law at one point, as terms that are added to the solver's own:
///
///     dw/dt + div(F(w) + G) + source = 0.
///
/// The stretched equations are multiplied by det(I + z Gam), so the memory is the filters
/// Z_m = z^m q of the deviation q from the far state, and no derivative needs one:
///
///     G_k = sum_m adj_m(k, j) A_j Z_m + (F_theta(w) - F(w))_k,
///     source = sum_m (det_m + shift_m A_U) dZ_m/dt.
///
/// F_theta(w) = F(far) + (F(far + theta q) - F(far)) / theta fades the nonlinear part of the flux.
/// On a face, G is averaged, and the jump of sum_m (n . adj_m n) Z_m is penalised. That
/// stretches the dissipation of the solver's own numerical flux.
///
/// A vortex that a flow carries along a layer sees a stretch that is nearly imaginary, in which the
/// dissipation of shear turns into growth. The carried form cures that. It stretches across the
/// flow with filters Y_m that the flow carries, so that a vortex sees a real stretch. With the rate
/// sigma along the flow, Y_0 = q and X_m = z Y_m, these obey
///
///     dY_m/dt + U.grad Y_m = Y_(m-1) + sigma X_(m-1) - alpha (Y_m + sigma X_m)
///                            - sigma (1 + U beta) dX_m/dt.
template <int dim>
class FluxPml
{
public:
  struct Coefficients
  {
    std::array<dealii::Tensor<2, dim>, dim - 1> adjugate{};
    std::array<double, dim> determinant{};
    std::array<double, dim> shift{};
    /// For the carried form: sigma, and the stretch across the flow.
    double rate_along = 0;
    LayerStretch<dim> across;
    double sponge = 0; ///< a rate on q itself, in place of all those
    double fade = 1;   ///< theta
    /// The fastest decay that the time scheme must follow.
    double stiffness = 0;
    /// Whether the stretch keeps apart the direction of the flow and those across it.
    bool suits_flow = true;
  };

  /// Throws for a model other than the PML and ALHC, naming the @p owner.
  FluxPml(const std::string &owner, const ConservationLaw<dim> &equations, LayerModel layer_model,
          double frequency_shift, bool is_eased_along_flow);

  /// From the layers' stretch, rate and fade for a wave speed of 1.
  Coefficients at(const LayerStretch<dim> &stretch, double rate, double fade) const;

  /// In 3D this must be at least half the speed of the solver's own dissipation, and in a flow it
  /// must not be much more than that speed. This share serves from half the Lax-Friedrichs flux to
  /// all.
  double penalty_speed(const dealii::Tensor<1, dim> &normal) const
  {
    return 0.6 * (std::abs(drift.velocity * normal) + drift.wave_speed);
  }

  /// F_theta - F, with a column for each axis.
  Eigen::MatrixXd faded_flux(double fade, const Eigen::VectorXd &deviation) const;

  const ConservationLaw<dim> law;
  const HyperbolicSystem<dim> system;
  const Drift<dim> drift;
  const LayerModel model;
  const double alpha;
  std::array<Eigen::MatrixXd, dim> jacobians;
  Eigen::MatrixXd jacobian_along_flow;
  Eigen::MatrixXd far_flux;
  double time_shift = 0; ///< beta

private:
  Eigen::MatrixXd flux_of(const Eigen::VectorXd &deviation) const;

  dealii::Tensor<1, dim> easing;
  bool is_linear = false;
};
} // namespace anechoic
