#pragma once

#include "setup/design/predictor.h"
#include "setup/design/rays.h"
#include "setup/design/wave_survey.h"

namespace anechoic
{
struct Echo
{
  double size = 0;            ///< over the amplitude that arrives
  PlaneWave loudest;          ///< the wave that adds most to it
  bool is_near_field = false; ///< whether that is the cause instead, at that frequency
};

/// The echo of one side, over the waves that will meet it: the worst of a band that the user
/// states, and otherwise the rms over the survey's spectrum and rays.
class EchoModel
{
public:
  EchoModel(Predictor &shared, Outlet side, SideView geometry, const WaveSurvey &survey,
            const BoundarySettings &boundary, const Case &settings);

  Echo predict(const Absorber &absorber);

  /// The least with which a continuous PML returns @p goal; infinite if there is none.
  double least_pml_strength(const Absorber &absorber, double goal);

  /// Whether the same layer suits both.
  bool is_like(EchoModel &other);

  /// The range of those that count, in cycles per unit time.
  std::array<double, 2> frequencies() const;
  double widest_angle(double width);

  bool is_stated() const { return has_stated_frequencies && has_stated_angle; }

private:
  /// For each wave, line by line.
  const std::vector<double> &weights(double width);
  Echo near_field_echo();
  Echo combine(const std::vector<double> &reflections, double width);

  Predictor &predictor;
  Outlet outlet;
  SideView view;
  std::vector<WaveSource> sources;
  double least_weight; ///< below which a wave cannot matter
  double highest;      ///< frequency that the cells carry
  bool has_stated_frequencies;
  bool has_stated_angle;
  std::vector<SpectralLine> lines;
  std::vector<double> angles;
  std::vector<PlaneWave> waves;
  std::vector<EvanescentWave> near_waves;
  std::vector<double> near_weights;

  std::map<double, std::vector<double>> weights_by_width;
  /// By the frequency shift: the reflections of a continuous PML of strength 0 and 1.
  std::map<double, std::array<std::vector<double>, 2>> pml_reflections;
};

/// In cycles per unit time; empty if the user states none.
std::optional<std::array<double, 2>> stated_frequencies(const BoundarySettings &boundary);

/// From the one to the other in equal ratios, none above @p largest_ratio, but 40 at most.
std::vector<double> frequencies_between(const std::array<double, 2> &ends, double largest_ratio);
} // namespace anechoic
