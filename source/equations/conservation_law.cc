#include <anechoic/equations/conservation_law.h>

#include "state_scales.h"

#include <Eigen/Core>

#include <limits>
#include <stdexcept>

namespace anechoic
{
namespace
{
/// The derivative of the flux by one component. The flux's curvature is unknown, so this
/// shrinks the step of a fourth-order difference, and takes the estimate that changes least.
template <int dim>
Eigen::ArrayXd flux_derivative(const ConservationLaw<dim> &law, unsigned int component)
{
  const auto flux_after = [&](double step) -> Eigen::ArrayXd
  {
    std::vector<double> state = law.far_state();
    state[component] += step;
    const std::vector<double> flux = law.flux_at(state);
    return Eigen::Map<const Eigen::ArrayXd>(flux.data(), static_cast<Eigen::Index>(flux.size()));
  };
  // The steps never change the sign of a component such as the density.
  const double longest = 0.1 * typical_sizes(law.far_state())[component];
  const Eigen::ArrayXd size = flux_after(0).abs();
  Eigen::ArrayXd best = Eigen::ArrayXd::Constant(size.size(), std::nan(""));
  Eigen::ArrayXd least_error = Eigen::ArrayXd::Constant(size.size(), HUGE_VAL);
  Eigen::ArrayXd last = best;
  for (int halvings = 0; halvings < 30; ++halvings)
  {
    const double step = std::ldexp(longest, -halvings);
    const Eigen::ArrayXd ahead = flux_after(step);
    const Eigen::ArrayXd estimate =
        (8 * (ahead - flux_after(-step)) - flux_after(2 * step) + flux_after(-2 * step)) /
        (12 * step);
    const Eigen::ArrayXd error = (estimate - last).abs() + std::numeric_limits<double>::epsilon() *
                                                               (size + ahead.abs()) / step;
    for (Eigen::Index i = 0; i < size.size(); ++i)
      if (error[i] < least_error[i])
      {
        least_error[i] = error[i];
        best[i] = std::abs(estimate[i]) < 10 * error[i] ? 0 : estimate[i];
      }
    last = estimate;
  }
  return best;
}
} // namespace

template <int dim>
std::vector<double> ConservationLaw<dim>::flux_at(const std::vector<double> &state) const
{
  const unsigned int n = n_components();
  if (state.size() != n)
    throw std::invalid_argument("ConservationLaw: a state needs one value for each component.");
  std::vector<Lanes> lanes(state.begin(), state.end());
  lanes.resize((dim + 1) * n);
  evaluate(lanes.data(), 1, lanes.data() + n);
  std::vector<double> flux(dim * n);
  for (unsigned int c = 0; c < n; ++c)
    for (unsigned int d = 0; d < dim; ++d)
      flux[dim * c + d] = lanes[(1 + d) * n + c][0];
  return flux;
}

template <int dim>
HyperbolicSystem<dim> ConservationLaw<dim>::linearized() const
{
  const unsigned int n = n_components();
  std::array<dealii::FullMatrix<double>, dim> jacobians;
  jacobians.fill(dealii::FullMatrix<double>(n));
  for (unsigned int column = 0; column < n; ++column)
  {
    const Eigen::ArrayXd derivative = flux_derivative(*this, column);
    if (!derivative.allFinite())
      throw std::invalid_argument("ConservationLaw: the flux is not finite at the far state. Give "
                                  "the complete far state, in the order of the flux's components.");
    for (unsigned int row = 0; row < n; ++row)
      for (unsigned int d = 0; d < dim; ++d)
        jacobians[d](row, column) = derivative[dim * row + d];
  }
  return {dealii::FullMatrix<double>(dealii::IdentityMatrix(n)), jacobians, far};
}

template class ConservationLaw<1>;
template class ConservationLaw<2>;
template class ConservationLaw<3>;
} // namespace anechoic
