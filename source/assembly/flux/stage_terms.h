#pragma once

#include "flux_region.h"
#include "stage_plan.h"

#include <anechoic/assembly/views.h>

#include <memory>

namespace anechoic
{
/// The terms and the memory of an ExplicitLayer.
class StageTerms
{
public:
  virtual ~StageTerms() = default;

  /// Adds the terms of one stage to the residual or the rate, and moves the memory to the next.
  virtual void add_stage(unsigned int stage, double step, const InputVector &state,
                         const OutputVector &result, bool as_rate) = 0;

  /// Where the memory of one of the region's cells lies.
  virtual std::vector<double *> memory_of(std::size_t cell) = 0;
};

/// The sum-factorised kernels; null if they do not suit the element or the mesh.
template <int dim>
std::unique_ptr<StageTerms>
make_collocated_terms(const FluxRegion<dim> &region, const dealii::Mapping<dim> &mapping,
                      const dealii::Quadrature<dim> &quadrature, const StagePlan &plan);
} // namespace anechoic
