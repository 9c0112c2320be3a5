#pragma once

#include <anechoic/absorbers/reflection.h>
#include <anechoic/design/layer_goal.h>

namespace anechoic
{
inline bool is_continuous(SpaceScheme scheme)
{
  return scheme != SpaceScheme::exact && scheme != SpaceScheme::collocation;
}

/// The largest reflection of a layer, over the sides, media and waves that it must serve.
///
/// A row of continuous elements has narrow stop bands, where a cell is a whole number of half
/// wavelengths long. No layer absorbs the waves beside those, so they are judged apart.
template <int dim>
class WorstEcho
{
public:
  /// @param of_strength the factor on the layer's strength, for a medium slower than the fastest
  void add_side(const HyperbolicSystem<dim> &system, const dealii::Tensor<1, dim> &normal,
                const dealii::Tensor<1, dim> &tangent, const NormalDiscretization &discretization,
                const LayerGoal &goal, double of_strength = 1);

  /// Away from the stop bands. Stops early once the echo exceeds @p enough.
  double of(const Absorber &absorber, double enough);

  /// The worst wave beside a stop band, and its echo times its share of the goal's waves.
  std::pair<PlaneWave, double> in_stop_bands(const Absorber &absorber);

private:
  struct JudgedSide
  {
    double echo(Absorber absorber, const PlaneWave &wave);

    ReflectionModel<dim> model;
    double of_strength;
    std::vector<PlaneWave> waves{};
    std::vector<std::pair<PlaneWave, double>> stopped_waves{};
  };

  std::vector<JudgedSide> sides;
};
} // namespace anechoic
