#pragma once

#include "setup/waves/wave_survey.h"

#include <anechoic/design/layer_search.h>

namespace anechoic
{
/// What is predicted of one side.
struct Verdict
{
  std::string side;
  Absorber layer;
  Echo echo;
  /// What plane waves do not show.
  double corner_echo = 0;
  double amplitude_echo = 0;

  EchoModel *model = nullptr;
  std::optional<LayerWishes> wishes{}; ///< empty if it has no layer
  bool is_kind_stated = false;
  bool has_stated_shift = false;

  double size() const { return std::max({echo.size, corner_echo, amplitude_echo}); }
};

/// What a layer returns because it is matched to small waves only.
double amplitude_echo(const WaveSurvey &survey, const SideView &side, bool is_plane,
                      const Case &settings);

/// With the figure, the cause and the remedy, if the side misses its target.
void warn_of_miss(const Verdict &verdict, const BoundarySettings &boundary, const Case &settings,
                  Warnings &warnings);

/// For a @p boundary whose characteristic condition stands alone, and whose echo cannot be
/// predicted.
void warn_of_oblique_waves(const BoundarySettings &boundary, const std::string &remedy,
                           const Case &settings, Warnings &warnings);

/// Questions the targets of a case on a grid, which can have no layer.
/// @param frequency the rms frequency of the case's waves
void judge_grid_boundaries(double frequency, const Case &settings, Warnings &warnings);

/// If the user's strength is far more than the cells resolve, or than the target needs.
void warn_of_strength(const Verdict &verdict, const BoundarySettings &boundary,
                      const Case &settings, Warnings &warnings);

/// If the user's frequency shift is too small for so long a run.
void warn_of_drift(double shift, double crossing_time, const Place &place, const Case &settings,
                   Warnings &warnings);
} // namespace anechoic
