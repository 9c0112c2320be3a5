#pragma once

#include "setup/layers/layer_request.h"
#include "setup/layers/side_views.h"

#include <anechoic/design/layer_search.h>

#include <deque>

namespace anechoic
{
/// A plan as it stands, side by side, in the terms of the library's design.
template <int dim>
class DesignBrief
{
public:
  DesignBrief(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &layer_plan,
              const std::vector<LayerRequest> &layer_requests, const Case &case_settings);

  std::optional<std::pair<double, Place>> stated_shift() const;
  bool may_hold_vortices() const;
  bool needs_caution() const;

  bool has_unmatched_corners(std::size_t side) const;
  bool has_plane_waves(std::size_t side, const WaveSurvey &survey) const;
  Absorber absorber_of(std::size_t side) const;
  LayerWishes wishes_for(std::size_t side) const;

  EchoModel model_for(const Outlet &outlet, const SideView &geometry, const WaveSurvey &survey,
                      const BoundarySettings &boundary);

  /// One for each side.
  std::deque<EchoModel> models_for(const WaveSurvey &survey, double duration);

  /// An earlier side with the same waves and wishes.
  std::optional<std::size_t> twin_of(std::size_t side, std::deque<EchoModel> &models) const;

  const std::vector<LayerRequest> &requests;
  const MeshView view;
  const double crossing_time;
  OutletPredictor predictor;

private:
  double room_for(std::size_t side) const;

  const LayerPlan<dim> &plan;
  const Case &settings;
};

/// Predicts the echo of each side over the whole run, records it in @p plan, and warns where a
/// layer misses its target.
/// @param excused the sides whose miss has been explained already
template <int dim>
void judge_layers(DesignBrief<dim> &brief, LayerPlan<dim> &plan,
                  const std::set<std::size_t> &excused, const Case &settings, Warnings &warnings);
} // namespace anechoic
