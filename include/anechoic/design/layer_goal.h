#pragma once

#include <anechoic/absorbers/damping.h>

#include <deal.II/base/config.h>

#include <optional>

DEAL_II_NAMESPACE_OPEN
class ParameterHandler;
DEAL_II_NAMESPACE_CLOSE

namespace anechoic
{
/// The range of frequencies that a layer must absorb, in cycles per unit time. For a pulse, take
/// the wave speed divided by twice the region's size as the lowest frequency, and the frequency at
/// which the spectrum becomes negligible as the highest.
struct FrequencyBand
{
  double lowest = 0;
  double highest = 0;
};

/// The requirements that design_layer() must meet, and any parameters of the PML that you fix
/// yourself.
struct LayerGoal
{
  FrequencyBand band;

  /// The largest fraction of the amplitude that may be reflected, at every frequency of the band
  /// and every angle up to #widest_angle.
  double target_reflection = 1e-4;

  /// The largest angle of incidence, in radians from the normal. The default is 60 degrees. A
  /// source near a long, flat side needs a wider angle.
  double widest_angle = 1.0471975511965976;

  /// The width of the layer. If it is empty, design_layer() chooses it.
  std::optional<double> width{};

  /// The number of cells across the width. If it is empty, design_layer() chooses it.
  std::optional<unsigned int> cells{};

  /// The strength, as in Damping. If it is empty, design_layer() chooses it.
  std::optional<double> strength{};

  /// The frequency shift, in 1 / time. If it is empty, design_layer() chooses it.
  std::optional<double> frequency_shift{};

  /// The damping profile. If it is empty, design_layer() chooses it.
  std::optional<DampingProfile> profile{};

  /// The radius of the largest vortex that must leave the region; see with_vortex_buffer().
  double vortex_radius = 0;

  /// Declares a parameter for each member in the current subsection of @p handler, with the
  /// member's present value as the default. The parameter for the angle is in degrees. Parsing
  /// writes to the members, so this object must still exist when the handler parses its input.
  void add_parameters(dealii::ParameterHandler &handler);
};
} // namespace anechoic
