#pragma once

#include <anechoic/design/arriving_waves.h>
#include <anechoic/design/outlet.h>

#include <map>

namespace anechoic
{
/// The predicted echo of one side.
struct Echo
{
  double size = 0;   ///< The amplitude that returns, over the amplitude that arrives.
  PlaneWave loudest; ///< The wave that adds most to the echo.
  /// Whether the near field of a source adds most instead, at the frequency of that wave.
  bool is_near_field = false;
};

/// Predicts the echo of one side for the waves that will really meet it: the rms over a spectrum,
/// and over the rays from the sources to the side. A layer that is designed with this model is
/// often thinner than one for a LayerGoal, which must serve the worst wave of a whole band.
class EchoModel
{
public:
  /// @param shared must outlive this object
  /// @param target_reflection tells which waves are too faint to matter
  EchoModel(OutletPredictor &shared, Outlet side, SideView geometry, const ArrivingWaves &arriving,
            double target_reflection);

  /// Returns the echo of the side with this layer and condition.
  Echo predict(const Absorber &absorber);

  /// Returns what predict() must reach for the echo of a run to stay below @p target_reflection.
  /// Rays and spectra are estimates, and the echoes of several sides can meet, so this has a
  /// margin.
  double goal_for(double target_reflection) const
  {
    return is_stated() ? target_reflection : target_reflection / 2;
  }

  /// Returns the least strength with which a continuous PML reaches @p goal, or infinity.
  double least_pml_strength(const Absorber &absorber, double goal);

  /// Returns whether the same layer suits this side and the @p other.
  bool is_like(EchoModel &other);

  /// Returns the range of the frequencies that count, in cycles per unit time.
  std::array<double, 2> frequencies() const;

  /// Returns the widest angle, in radians, that counts for a layer of this @p width.
  double widest_angle(double width);

  /// Returns whether both the band and the angles were stated, and not estimated.
  bool is_stated() const { return has_stated_frequencies && has_stated_angle; }

private:
  /// Returns the weight of each wave, line by line.
  const std::vector<double> &weights(double width);
  Echo near_field_echo();
  Echo combine(const std::vector<double> &reflections, double width);

  OutletPredictor &predictor;
  Outlet outlet;
  SideView view;
  std::vector<WaveSource> sources;
  double least_weight; ///< A wave of less weight cannot matter.
  double highest;      ///< The highest frequency that the cells carry.
  bool has_stated_frequencies;
  bool has_stated_angle;
  std::vector<SpectralLine> lines;
  std::vector<double> angles;
  std::vector<PlaneWave> waves;
  std::vector<EvanescentWave> near_waves;
  std::vector<double> near_weights;
  std::map<double, std::vector<double>> weights_by_width;
  /// For each frequency shift, the reflections of a continuous PML of strength 0 and 1.
  std::map<double, std::array<std::vector<double>, 2>> pml_reflections;
};
} // namespace anechoic
