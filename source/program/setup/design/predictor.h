#pragma once

#include "setup/design/outlet.h"

#include <memory>
#include <vector>

namespace anechoic
{
/// The library's predictions for Outlets. It keeps its models, since the sides of a case are alike.
class Predictor
{
public:
  Predictor();
  ~Predictor();
  Predictor(const Predictor &) = delete;
  Predictor &operator=(const Predictor &) = delete;

  /// One for each wave; negative if the wave does not run towards the outlet. A positive angle
  /// leans with the tangential flow.
  std::vector<double> reflections(const Outlet &outlet, const std::vector<PlaneWave> &waves);

  /// How far the echo of each is from that of the continuous layer.
  std::vector<double> near_field_errors(const Outlet &outlet,
                                        const std::vector<EvanescentWave> &waves);

private:
  struct Models;
  std::unique_ptr<Models> models;
};
} // namespace anechoic
