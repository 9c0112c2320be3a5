#pragma once

#include "setup/layers/layer_request.h"
#include "setup/waves/wave_survey.h"

namespace anechoic
{
/// A layer damps what starts within it, also the part that would have run into the region. Thickens
/// automatic layers until that error is below the target, and warns where it cannot.
template <int dim>
void make_room_for_initial_state(LayerPlan<dim> &plan, const std::vector<LayerRequest> &requests,
                                 const SurveyArea &area, const WaveSurvey &survey,
                                 const Case &settings, Warnings &warnings);
} // namespace anechoic
