#include "worst_echo.h"

#include "../equations/drift.h"

#include <algorithm>
#include <cmath>

namespace anechoic
{
namespace
{
/// Against a flow, a wave that only just arrives runs along the side, and no layer damps it.
template <int dim>
bool is_brisk(const ReflectionModel<dim> &model, double angle)
{
  return model.arrives(angle) &&
         model.arrives(std::min(1.5 * std::abs(angle), 1.565) * (angle < 0 ? -1 : 1));
}

/// Stop bands lie where the frequency across the cells is a multiple of @p spacing.
PlaneWave clear_of_stop_bands(PlaneWave wave, double spacing)
{
  const double half_waves = wave.frequency * std::cos(wave.angle) / spacing;
  const double nearest = std::round(half_waves);
  if (nearest > 0 && std::abs(half_waves - nearest) < 0.1)
    wave.frequency *= (nearest - 0.1) / half_waves;
  return wave;
}

/// Waves of the goal beside each stop band, with the share of the goal's waves that each stands
/// for. In a narrow band, one near the normal stands for all.
std::vector<std::pair<PlaneWave, double>> beside_stop_bands(const FrequencyBand &band,
                                                            double widest_angle, double spacing)
{
  const double lowest = band.lowest * std::cos(widest_angle);
  std::vector<std::pair<PlaneWave, double>> waves;
  for (int m = 1; m <= std::min(band.highest / spacing + 0.1, 20.); ++m)
    for (const double detuning : {-0.07, -0.03, -0.01, 0.01, 0.03, 0.07})
    {
      const double across = std::clamp((m + detuning) * spacing, lowest, band.highest);
      const double frequency = std::max(across, band.lowest);
      const double distance = std::abs(across / spacing - m);
      const bool stands_for_all = band.highest < 1.5 * band.lowest && across > 0.9 * frequency;
      const double zone = 2 * std::min(distance, 0.02) * spacing;
      if (distance < 0.1)
        waves.emplace_back(PlaneWave{frequency, std::acos(across / frequency)},
                           stands_for_all ? 1
                                          : zone / std::max(band.highest - lowest, 0.04 * spacing));
    }
  return waves;
}
} // namespace

template <int dim>
void WorstEcho<dim>::add_side(const HyperbolicSystem<dim> &system,
                              const dealii::Tensor<1, dim> &normal,
                              const dealii::Tensor<1, dim> &tangent,
                              const NormalDiscretization &discretization, const LayerGoal &goal,
                              double of_strength)
{
  JudgedSide side{ReflectionModel<dim>(system, normal, tangent, discretization), of_strength};
  const bool is_at_rest = Drift<dim>(system).is_at_rest();
  // The only stop band of linear elements is the end of what they carry.
  const bool has_stop_bands =
      is_at_rest && is_continuous(discretization.scheme) && discretization.degree > 1;
  const double spacing = system.wave_speed(normal) / (2 * discretization.cell_size);
  const double ratio = goal.band.highest / goal.band.lowest;
  const int n_gaps = std::min(static_cast<int>(std::ceil(std::log(ratio) / std::log(1.3))), 24);
  const int n_angles = dim == 1 ? 0 : 3;
  for (int i = n_gaps; i >= 0; --i)
    for (int a = is_at_rest ? 0 : -n_angles; a <= n_angles; ++a)
    {
      const PlaneWave wave{goal.band.lowest * std::pow(ratio, 1. * i / std::max(n_gaps, 1)),
                           goal.widest_angle * a / 3};
      if (is_brisk(side.model, wave.angle))
        side.waves.push_back(has_stop_bands ? clear_of_stop_bands(wave, spacing) : wave);
    }
  if (has_stop_bands)
    side.stopped_waves = beside_stop_bands(goal.band, dim == 1 ? 0 : goal.widest_angle, spacing);
  sides.push_back(std::move(side));
}

template <int dim>
double WorstEcho<dim>::JudgedSide::echo(Absorber absorber, const PlaneWave &wave)
{
  absorber.strength *= of_strength;
  const double size = model.reflection(absorber, wave);
  // A wave that is too short for the mesh does not get into the layer.
  return std::isfinite(size) ? size : 1;
}

template <int dim>
double WorstEcho<dim>::of(const Absorber &absorber, double enough)
{
  double worst = 0;
  for (JudgedSide &side : sides)
    for (std::size_t i = 0; i < side.waves.size() && worst <= enough; ++i)
      worst = std::max(worst, side.echo(absorber, side.waves[i]));
  return worst;
}

template <int dim>
std::pair<PlaneWave, double> WorstEcho<dim>::in_stop_bands(const Absorber &absorber)
{
  std::pair<PlaneWave, double> worst{{}, 0};
  for (JudgedSide &side : sides)
    for (const auto &[wave, share] : side.stopped_waves)
      if (const double size = share * side.echo(absorber, wave); size > worst.second)
        worst = {wave, size};
  return worst;
}

template class WorstEcho<1>;
template class WorstEcho<2>;
template class WorstEcho<3>;
} // namespace anechoic
