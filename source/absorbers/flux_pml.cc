#include "flux_pml.h"

#include "../equations/eigen_matrices.h"
#include "../equations/state_scales.h"

#include <anechoic/absorbers/system_terms.h>

namespace anechoic
{
namespace
{
/// The largest eigenvalue of a stretch's gradient, whose eigenvalues are real and not negative.
/// Newton's method falls to it from the trace.
template <int dim>
double largest_rate(const LayerStretch<dim> &stretch)
{
  std::array<double, dim> terms;
  for (int m = 0; m < dim; ++m)
    terms[m] = (m % 2 == 0 ? -1 : 1) * stretch.determinant_term(m + 1);
  double rate = -terms[0];
  for (int iteration = 0; iteration < 10; ++iteration)
  {
    double value = 1;
    double slope = 0;
    for (const double term : terms)
    {
      slope = slope * rate + value;
      value = value * rate + term;
    }
    rate -= value > 0 && slope > 0 ? value / slope : 0;
  }
  return rate;
}
} // namespace

template <int dim>
FluxPml<dim>::FluxPml(const std::string &owner, const ConservationLaw<dim> &equations,
                      LayerModel layer_model, double frequency_shift, bool is_eased_along_flow)
    : law(equations), system(law.linearized()), drift(system), model(layer_model),
      alpha(frequency_shift), jacobian_along_flow(to_eigen(system.jacobian(drift.direction()))),
      easing((is_eased_along_flow ? 1. : 0.) * drift.mach())
{
  if (model != LayerModel::pml && model != LayerModel::alhc && model != LayerModel::none)
    throw std::invalid_argument(owner + " supports only LayerModel::pml and LayerModel::alhc. Use "
                                        "OpenBoundary for the other models.");
  if (model == LayerModel::pml)
    time_shift = pml_time_shift(system, drift.direction());
  for (unsigned int d = 0; d < dim; ++d)
    jacobians[d] = to_eigen(system.jacobian(d));

  const Eigen::Index n = law.n_components();
  far_flux = flux_of(Eigen::VectorXd::Zero(n));
  const std::vector<double> sizes = typical_sizes(law.far_state());
  Eigen::VectorXd probe(n);
  for (Eigen::Index c = 0; c < n; ++c)
    probe[c] = sizes[c] * 0.3 / std::sqrt(2. + static_cast<double>(c));
  const Eigen::MatrixXd change = flux_of(probe) - far_flux;
  is_linear = true;
  for (int d = 0; d < dim; ++d)
    is_linear = is_linear && ((change.col(d) - jacobians[d] * probe).array().abs() <=
                              1e-10 * (jacobians[d].cwiseAbs() * probe).array())
                                 .all();
}

template <int dim>
Eigen::MatrixXd FluxPml<dim>::flux_of(const Eigen::VectorXd &deviation) const
{
  std::vector<double> state = law.far_state();
  for (Eigen::Index c = 0; c < deviation.size(); ++c)
    state[c] += deviation[c];
  return Eigen::Map<const RowMajorMatrix>(law.flux_at(state).data(), deviation.size(), dim);
}

template <int dim>
Eigen::MatrixXd FluxPml<dim>::faded_flux(double fade, const Eigen::VectorXd &deviation) const
{
  return (flux_of(fade * deviation) - far_flux) / fade + far_flux - flux_of(deviation);
}

template <int dim>
typename FluxPml<dim>::Coefficients FluxPml<dim>::at(const LayerStretch<dim> &unit_stretch,
                                                     double rate, double fade) const
{
  Coefficients point;
  // The floor keeps the rounding of the flux, which is divided by theta, below 1e-12.
  point.fade = is_linear || fade == 1 ? 1 : 1e-4 + (1 - 1e-4) * fade;
  if (model != LayerModel::pml)
  {
    point.stiffness = point.sponge = drift.wave_speed * rate;
    return point;
  }
  const LayerStretch<dim> stretch = unit_stretch.for_speed(drift.wave_speed).eased_along(easing);
  const dealii::Tensor<1, dim> along = drift.direction();
  const double rate_along = along * stretch.gradient * along;
  for (int m = 0; m < dim; ++m)
  {
    if (m > 0)
      point.adjugate[m - 1] = stretch.adjugate_term(m);
    point.determinant[m] = stretch.determinant_term(m + 1);
    point.shift[m] = time_shift * rate_along * (along * stretch.adjugate_term(m) * along);
  }
  point.rate_along = rate_along > 1e-9 * stretch.gradient.norm() ? rate_along : 0;
  point.across.gradient = stretch.gradient - rate_along * outer_product(along, along);
  if (point.across.gradient.norm() < 1e-9 * rate_along)
    point.across = {};
  point.stiffness = alpha + std::max(largest_rate(stretch), rate_along / (1 - drift.mach().norm()));
  point.suits_flow =
      drift.is_at_rest() || (stretch.gradient * along - rate_along * along).norm() +
                                    (along * stretch.gradient - rate_along * along).norm() <=
                                1e-3 * stretch.gradient.norm();
  return point;
}

template class FluxPml<1>;
template class FluxPml<2>;
template class FluxPml<3>;
} // namespace anechoic
