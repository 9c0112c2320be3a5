#pragma once

#include <anechoic/absorbers/damping.h>

#include <deal.II/base/config.h>

#include <optional>

DEAL_II_NAMESPACE_OPEN
class ParameterHandler;
DEAL_II_NAMESPACE_CLOSE

namespace anechoic
{
/// The frequencies that must leave, in cycles per unit time. For a pulse, take the lowest as the
/// wave speed over twice the region's size, and the highest where the spectrum has died out.
struct FrequencyBand
{
  double lowest = 0;
  double highest = 0;
};

/// What a PML must achieve, and what you have settled about it already.
struct LayerGoal
{
  FrequencyBand band;
  /// The share of the amplitude that may return, for each frequency and each angle.
  double target_reflection = 1e-4;
  /// In radians from the normal. A source near a long, flat side needs more than these 60 degrees.
  double widest_angle = 1.0471975511965976;

  /// The design chooses those that are empty.
  std::optional<double> width{};
  std::optional<unsigned int> cells{};
  std::optional<double> strength{};
  std::optional<double> frequency_shift{};
  std::optional<DampingProfile> profile{};

  /// Of the largest vortex that must leave; see with_vortex_buffer().
  double vortex_radius = 0;

  /// Declares all of these in the handler's current subsection, with the present values as their
  /// defaults. Parsing then sets them, so this object must outlive it.
  void add_parameters(dealii::ParameterHandler &handler);
};
} // namespace anechoic
