#include <anechoic/absorbers/perturbative.h>
#include <anechoic/equations/tensors.h>

#include <stdexcept>

namespace anechoic
{
namespace
{
using Matrix = dealii::FullMatrix<double>;

template <int dim>
bool is_flow_at_rest(const HyperbolicSystem<dim> &system)
{
  if (system.n_components() != dim + 1)
    return false;
  for (unsigned int i = 0; i <= dim; ++i)
    for (unsigned int j = 0; j <= dim; ++j)
      for (unsigned int d = 0; d < dim; ++d)
        if ((i != j && system.mass()(i, j) != 0) ||
            (system.jacobian(d)(i, j) != 0) != (std::min(i, j) == d && std::max(i, j) == dim))
          return false;
  return true;
}

template <int dim>
PerturbativeLayer<dim> zero_layer(unsigned int size)
{
  PerturbativeLayer<dim> layer;
  layer.zeroth.reinit(size, size);
  layer.first.fill(layer.zeroth);
  layer.second.fill(layer.first);
  return layer;
}
} // namespace

template <int dim>
PerturbativeLayer<dim> perturbative_layer(const HyperbolicSystem<dim> &system,
                                          const dealii::Tensor<1, dim> &normal,
                                          PerturbativeFamily family, unsigned int order)
{
  if (order > 2)
    throw std::invalid_argument("The order of a perturbative layer must be 0, 1 or 2.");
  PerturbativeLayer<dim> layer = zero_layer<dim>(system.n_components());
  for (const PerturbativeTerm<dim> &term : perturbative_terms(system, normal, family, order))
  {
    const SmallMatrix<dim> frame = frame_from_normal(small_vector(normal));
    std::vector<SmallVector<dim>> tangents;
    for (int t = 1; t < dim; ++t)
      tangents.insert(tangents.end(), term.derivatives[t - 1],
                      system.wave_speed(normal) * frame[t]);
    if (tangents.empty())
      layer.zeroth = term.matrix;
    for (int d = 0; d < dim && tangents.size() == 1; ++d)
      layer.first[d].add(tangents[0][d], term.matrix);
    for (int d = 0; d < dim && tangents.size() == 2; ++d)
      for (int e = 0; e < dim; ++e)
        layer.second[d][e].add(tangents[0][d] * tangents[1][e], term.matrix);
  }
  return layer;
}

template <int dim>
PerturbativeLayer<dim> pade_layer(const HyperbolicSystem<dim> &system,
                                  const dealii::Tensor<1, dim> &normal)
{
  if (!is_flow_at_rest(system))
    throw std::invalid_argument("The Pade layer needs a system for a velocity and a pressure or "
                                "depth, with no mean flow. Use the PML instead.");
  PerturbativeLayer<dim> layer = perturbative_layer(system, normal, PerturbativeFamily::al2, 0);
  for (int d = 0; d < dim; ++d)
  {
    const Matrix tangential = system.jacobian(to_tensor(unit_vector<dim>(d)) - normal[d] * normal);
    for (int column = 0; column < dim; ++column)
      layer.first[d](dim, column) = tangential(dim, column) / 2;
  }
  return layer;
}

template <int dim>
double fastest_perturbative_growth(const HyperbolicSystem<dim> &system,
                                   const dealii::Tensor<1, dim> &normal,
                                   const std::vector<PerturbativeTerm<dim>> &terms, double sigma,
                                   double relaxation_time, double highest_wave_number)
{
  const SmallMatrix<dim> frame = frame_from_normal(small_vector(normal));
  // Opposite waves grow alike, so half of the directions are enough.
  constexpr int n_angles = 24;
  constexpr int n_azimuths = dim == 2 ? 1 : 4;
  double fastest = 0;
  for (const double fraction : {1., 1. / 4, 1. / 16})
    for (int i = 1; i < n_angles; ++i)
      for (int j = 0; j < n_azimuths; ++j)
      {
        const double angle = M_PI * i / n_angles;
        const double azimuth = M_PI * j / n_azimuths;
        const SmallVector<dim> direction =
            std::cos(angle) * frame[0] +
            std::sin(angle) * (std::cos(azimuth) * frame[1] + std::sin(azimuth) * frame[dim - 1]);
        fastest = std::max(fastest, perturbative_growth_rate(
                                        system, normal, terms, sigma, relaxation_time,
                                        fraction * highest_wave_number * to_tensor(direction)));
      }
  // Neutral modes are defective, so rounding moves them by a root of the machine precision.
  const double rounding = 1e-5 * (sigma + system.wave_speed(normal) * highest_wave_number);
  return fastest > rounding ? fastest : 0;
}

#define ANECHOIC_INSTANTIATE(dim)                                                                  \
  template PerturbativeLayer<dim> perturbative_layer(const HyperbolicSystem<dim> &,                \
                                                     const dealii::Tensor<1, dim> &,               \
                                                     PerturbativeFamily, unsigned int);            \
  template PerturbativeLayer<dim> pade_layer(const HyperbolicSystem<dim> &,                        \
                                             const dealii::Tensor<1, dim> &);                      \
  template double fastest_perturbative_growth(                                                     \
      const HyperbolicSystem<dim> &, const dealii::Tensor<1, dim> &,                               \
      const std::vector<PerturbativeTerm<(dim)>> &, double, double, double);
ANECHOIC_INSTANTIATE(2)
ANECHOIC_INSTANTIATE(3)
#undef ANECHOIC_INSTANTIATE
} // namespace anechoic
