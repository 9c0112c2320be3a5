#include <anechoic/absorbers/perturbative.h>

#include "../equations/eigen_matrices.h"

#include <anechoic/equations/tensors.h>

#include <Eigen/LU>

#include <algorithm>
#include <map>
#include <stdexcept>

namespace anechoic
{
namespace
{
using Eigen::MatrixXd;

template <int dim>
using MultiIndex = std::array<unsigned int, dim - 1>;

/// A power series in the tangential slownesses, by its coefficients.
template <int dim>
using Series = std::map<MultiIndex<dim>, MatrixXd>;

template <int dim>
std::vector<MultiIndex<dim>> indices_up_to(unsigned int order)
{
  std::vector<MultiIndex<dim>> indices;
  for (unsigned int total = 0; total <= order; ++total)
    if constexpr (dim == 2)
      indices.push_back({total});
    else
      for (unsigned int second = 0; second <= total; ++second)
        indices.push_back({total - second, second});
  return indices;
}

/// Coefficient @p m of a product, from the coefficients that are known so far.
template <int dim>
MatrixXd product_at(const Series<dim> &left, const Series<dim> &right, const MultiIndex<dim> &m)
{
  MatrixXd sum = 0 * left.begin()->second;
  for (const auto &[l, factor] : left)
  {
    // An entry that would be negative wraps round, and is not found.
    MultiIndex<dim> rest{};
    std::transform(m.begin(), m.end(), l.begin(), rest.begin(), std::minus<>());
    if (const auto other = right.find(rest); other != right.end())
      sum += factor * other->second;
  }
  return sum;
}

/// The projector of mode @p j of N, continued from that of N_0. Commuting with N fixes its blocks
/// between different modes, and being a projector fixes the others.
template <int dim>
Series<dim> continued_projector(const Series<dim> &n, const std::vector<double> &speeds,
                                const std::vector<MatrixXd> &projectors, std::size_t j,
                                const std::vector<MultiIndex<dim>> &indices)
{
  const MatrixXd &inside = projectors[j];
  const MatrixXd outside = MatrixXd::Identity(inside.rows(), inside.cols()) - inside;
  Series<dim> p{{indices[0], inside}};
  for (auto m = indices.begin() + 1; m != indices.end(); ++m)
  {
    const MatrixXd commutator = product_at<dim>(p, n, *m) - product_at<dim>(n, p, *m);
    const MatrixXd square = product_at<dim>(p, p, *m);
    MatrixXd next = outside * square * outside - inside * square * inside;
    for (std::size_t k = 0; k < speeds.size(); ++k)
      if (k != j)
        next += (inside * commutator * projectors[k] - projectors[k] * commutator * inside) /
                (speeds[j] - speeds[k]);
    p[*m] = next;
  }
  return p;
}

/// The layer acts on a mode as of_g G + of_a A.
struct ModeWeights
{
  double of_g;
  double of_a;
};

ModeWeights weights_of(PerturbativeFamily family, double speed)
{
  switch (family)
  {
    case PerturbativeFamily::al2:
      return {0, speed == 0 ? 0 : std::copysign(1., speed)};
    case PerturbativeFamily::al1:
      return speed == 0 ? ModeWeights{1, 0} : ModeWeights{0, 1 / speed};
    case PerturbativeFamily::exact_slowness:
      break;
  }
  return {1, 0};
}

template <int dim>
SmallMatrix<dim> checked_frame(const dealii::Tensor<1, dim> &normal)
{
  if (!(std::abs(normal.norm() - 1) < 1e-9))
    throw std::invalid_argument("The normal of a layer must have unit length.");
  return frame_from_normal(small_vector(normal));
}
} // namespace

template <int dim>
std::vector<PerturbativeTerm<dim>> perturbative_terms(const HyperbolicSystem<dim> &system,
                                                      const dealii::Tensor<1, dim> &normal,
                                                      PerturbativeFamily family, unsigned int order)
{
  const SmallMatrix<dim> frame = checked_frame(normal);
  const double c = system.wave_speed(normal);
  if (c == 0)
    throw std::invalid_argument("No wave travels along this normal, so no layer is needed.");
  const MatrixXd mass = to_eigen(system.mass());
  const auto scaled_jacobian = [&](int d) -> MatrixXd
  { return mass.partialPivLu().solve(to_eigen(system.jacobian(to_tensor(frame[d])))) / c; };
  std::vector<double> speeds;
  std::vector<MatrixXd> projectors;
  for (const auto &mode : system.modes(normal))
  {
    speeds.push_back(mode.speed / c);
    projectors.push_back(to_eigen(mode.projector));
  }

  // G = I + sum_d zeta_d B_d, and G N = A. Unlike its inverse, N exists when A is singular.
  const std::vector<MultiIndex<dim>> indices = indices_up_to<dim>(order);
  Series<dim> g{{indices[0], MatrixXd::Identity(mass.rows(), mass.cols())}};
  for (int d = 1; d < dim; ++d)
    g[indices_up_to<dim>(1)[d]] = scaled_jacobian(d);
  const MatrixXd a = scaled_jacobian(0);
  Series<dim> n{{indices[0], a}};
  for (auto m = indices.begin() + 1; m != indices.end(); ++m)
    n.emplace(*m, -product_at<dim>(g, n, *m));

  std::vector<MatrixXd> sums(indices.size(), 0 * mass);
  for (std::size_t j = 0; j < speeds.size(); ++j)
  {
    const Series<dim> p = continued_projector<dim>(n, speeds, projectors, j, indices);
    const ModeWeights weights = weights_of(family, speeds[j]);
    for (std::size_t i = 0; i < indices.size(); ++i)
      sums[i] +=
          weights.of_g * product_at<dim>(g, p, indices[i]) + weights.of_a * a * p.at(indices[i]);
  }

  std::vector<PerturbativeTerm<dim>> terms;
  for (std::size_t i = 0; i < indices.size(); ++i)
    terms.push_back({indices[i], to_full_matrix(mass * sums[i])});
  return terms;
}

template <int dim>
double perturbative_growth_rate(const HyperbolicSystem<dim> &system,
                                const dealii::Tensor<1, dim> &normal,
                                const std::vector<PerturbativeTerm<dim>> &terms, double sigma,
                                double relaxation_time, const dealii::Tensor<1, dim> &wave_vector)
{
  if (terms.empty() || !(sigma >= 0) || !(relaxation_time > 0))
    throw std::invalid_argument("A layer needs terms, sigma >= 0 and a positive relaxation time.");
  const SmallMatrix<dim> frame = checked_frame(normal);
  const Eigen::Index size = system.n_components();
  const auto count = static_cast<Eigen::Index>(terms.size());
  const auto inverse_mass = to_eigen(system.mass()).partialPivLu();
  const MatrixXd identity = MatrixXd::Identity(size, size);

  // The rates of all W_m are (damping + i waves) times them.
  MatrixXd damping = MatrixXd::Zero(count * size, count * size);
  MatrixXd waves = damping;
  waves.topLeftCorner(size, size) = -inverse_mass.solve(to_eigen(system.jacobian(wave_vector)));
  for (Eigen::Index i = 0; i < count; ++i)
  {
    damping.block(0, i * size, size, size) = -sigma * inverse_mass.solve(to_eigen(terms[i].matrix));
    if (i == 0)
      continue;
    MultiIndex<dim> lower = terms[i].derivatives;
    const int d = lower[0] > 0 ? 0 : dim - 2;
    --lower[d];
    const auto source =
        std::find_if(terms.begin(), terms.end(),
                     [&](const PerturbativeTerm<dim> &term) { return term.derivatives == lower; });
    if (source == terms.end())
      throw std::invalid_argument(
          "A perturbative term is missing. Pass all the terms that perturbative_terms() returns.");
    damping.block(i * size, i * size, size, size) = -identity / relaxation_time;
    waves.block(i * size, (source - terms.begin()) * size, size, size) =
        system.wave_speed(normal) * (wave_vector * to_tensor(frame[d + 1])) * identity;
  }

  // As a real matrix, whose eigenvalues are those and their conjugates.
  MatrixXd real(2 * count * size, 2 * count * size);
  real << damping, -waves, waves, damping;
  return balanced_eigenvalues(real).real().maxCoeff();
}

template std::vector<PerturbativeTerm<2>> perturbative_terms(const HyperbolicSystem<2> &,
                                                             const dealii::Tensor<1, 2> &,
                                                             PerturbativeFamily, unsigned int);
template std::vector<PerturbativeTerm<3>> perturbative_terms(const HyperbolicSystem<3> &,
                                                             const dealii::Tensor<1, 3> &,
                                                             PerturbativeFamily, unsigned int);
template double perturbative_growth_rate(const HyperbolicSystem<2> &, const dealii::Tensor<1, 2> &,
                                         const std::vector<PerturbativeTerm<2>> &, double, double,
                                         const dealii::Tensor<1, 2> &);
template double perturbative_growth_rate(const HyperbolicSystem<3> &, const dealii::Tensor<1, 3> &,
                                         const std::vector<PerturbativeTerm<3>> &, double, double,
                                         const dealii::Tensor<1, 3> &);
} // namespace anechoic
