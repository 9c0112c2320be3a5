#include <anechoic/assembly/explicit_layer.h>

#include "../../base/messages.h"
#include "../start_watch.h"
#include "sampled_flux_terms.h"
#include "stage_terms.h"

namespace anechoic
{
namespace
{
template <int dim>
class SampledStageTerms final : public StageTerms
{
public:
  SampledStageTerms(const FluxRegion<dim> &region, const dealii::Mapping<dim> &mapping,
                    const dealii::Quadrature<dim> &quadrature,
                    const dealii::AffineConstraints<double> &constraints, StagePlan stage_plan)
      : terms(region, mapping, quadrature, constraints), plan(std::move(stage_plan)),
        alpha(region.pml.alpha), n(region.pml.law.n_components()),
        length(dim * n * terms.n_points()), memory((1 + plan.n_registers()) * length)
  {
  }

  void add_stage(unsigned int stage, double step, const InputVector &state,
                 const OutputVector &result, bool as_rate) override
  {
    const Eigen::MatrixXd q = terms.deviation(state, DofSubset::Constrained::resolved);
    const Eigen::Map<Eigen::MatrixXd> filters(memory.data(), dim * n, q.cols());
    terms.add(-1, q, filters, result, as_rate);
    Eigen::Map<Eigen::MatrixXd> rates(plan.rate(stage, memory.data(), length), dim * n, q.cols());
    rates = -alpha * filters;
    rates.topRows(n) += q;
    rates.bottomRows((dim - 1) * n) += filters.topRows((dim - 1) * n);
    plan.advance(stage, step, memory.data(), length);
  }

  std::vector<double *> memory_of(std::size_t cell) override
  {
    std::vector<double *> places;
    for (auto i = dim * n * terms.first_points[cell]; i < dim * n * terms.first_points[cell + 1];
         ++i)
      places.push_back(&memory[i]);
    return places;
  }

private:
  SampledFluxTerms<dim> terms;
  StagePlan plan;
  double alpha;
  Eigen::Index n;
  std::size_t length;
  std::vector<double> memory;
};
} // namespace

template <int dim>
struct ExplicitLayer<dim>::Parts
{
  explicit Parts(const RungeKuttaScheme &scheme)
      : plan(scheme), stable_decay(scheme.largest_stable_decay())
  {
  }

  const FluxRegion<dim> &started() const
  {
    if (!terms)
      throw std::logic_error("ExplicitLayer: call start() first.");
    return *region;
  }

  void require_between_steps() const
  {
    if (stages_left > 0)
      throw std::logic_error(
          sentence("ExplicitLayer: the last step had ", plan.n_stages() - stages_left,
                   " stages, but its scheme has ", plan.n_stages(),
                   ". Call add_to_residual() or add_to_rate() in every stage, and give the "
                   "constructor the scheme that your solver uses."));
  }

  void add_stage(const InputVector &state, const OutputVector &result, bool as_rate)
  {
    started().require_fit(state.size);
    region->require_fit(result.size);
    if (as_rate && region->is_continuous())
      throw std::invalid_argument("ExplicitLayer: adding to the rate needs discontinuous elements. "
                                  "Call add_to_residual() before you invert the mass matrix.");
    if (stages_left == 0)
      throw std::logic_error(sentence("ExplicitLayer: this stage belongs to no step. Call "
                                      "begin_step() before each step, and add ",
                                      plan.n_stages(), " stages, as the layer's scheme has."));
    watch.look(*region, state, region->setup.law.far_state());
    terms->add_stage(plan.n_stages() - stages_left--, step, state, result, as_rate);
  }

  typename LayerRegion<dim>::MemoryOf memory() const
  {
    return [this](std::size_t cell) { return terms->memory_of(cell); };
  }

  StagePlan plan;
  double stable_decay;
  std::unique_ptr<FluxRegion<dim>> region;
  std::unique_ptr<StageTerms> terms;
  StartWatch<dim> watch;
  double step = 0;
  unsigned int stages_left = 0;
};

template <int dim>
ExplicitLayer<dim>::ExplicitLayer(const Layers<dim> &layers, const ConservationLaw<dim> &law,
                                  const RungeKuttaScheme &scheme)
    : FluxLayer<dim>(layers, law), parts(std::make_unique<Parts>(scheme))
{
}

template <int dim>
ExplicitLayer<dim>::ExplicitLayer(ExplicitLayer &&) noexcept = default;

template <int dim>
ExplicitLayer<dim> &ExplicitLayer<dim>::operator=(ExplicitLayer &&) noexcept = default;

template <int dim>
ExplicitLayer<dim>::~ExplicitLayer() = default;

template <int dim>
void ExplicitLayer<dim>::start(const dealii::Mapping<dim> &mapping,
                               const dealii::DoFHandler<dim> &dof_handler,
                               const dealii::Quadrature<dim> &quadrature,
                               const dealii::AffineConstraints<double> &constraints)
{
  parts->terms.reset();
  parts->watch.note_start();
  parts->stages_left = 0;
  parts->region = std::make_unique<FluxRegion<dim>>("ExplicitLayer", this->setup, mapping,
                                                    dof_handler, quadrature);
  parts->terms = make_collocated_terms(*parts->region, mapping, quadrature, parts->plan);
  if (!parts->terms)
    parts->terms = std::make_unique<SampledStageTerms<dim>>(*parts->region, mapping, quadrature,
                                                            constraints, parts->plan);
}

template <int dim>
double ExplicitLayer<dim>::longest_step() const
{
  const double rate = parts->started().stiffness;
  return rate > 0 ? parts->stable_decay / rate : HUGE_VAL;
}

template <int dim>
void ExplicitLayer<dim>::begin_step(double length)
{
  parts->require_between_steps();
  if (!(length > 0 && length <= longest_step()))
    throw std::invalid_argument(
        sentence("ExplicitLayer: the step is ", length,
                 ", but it must be positive, and the layer's damping limits it to ", longest_step(),
                 ". Shorten the step, or give the layer more cells."));
  parts->step = length;
  parts->stages_left = parts->plan.n_stages();
}

template <int dim>
void ExplicitLayer<dim>::add_to_residual(const InputVector &state, const OutputVector &residual)
{
  parts->add_stage(state, residual, false);
}

template <int dim>
void ExplicitLayer<dim>::add_to_rate(const InputVector &state, const OutputVector &rate)
{
  parts->add_stage(state, rate, true);
}

template <int dim>
void ExplicitLayer<dim>::add_to_updates(const InputVector &state,
                                        const std::vector<std::pair<double, OutputVector>> &updates)
{
  if (updates.empty())
    throw std::invalid_argument("ExplicitLayer: give add_to_updates() at least one vector.");
  for (const auto &[factor, vector] : updates)
    parts->started().require_fit(vector.size);
  std::vector<double> scaled;
  OutputVector all = updates[0].second;
  all.add = [&](const OutputVector::Index *indices, std::size_t count, const double *rates)
  {
    scaled.resize(count);
    for (const auto &[factor, vector] : updates)
    {
      for (std::size_t i = 0; i < count; ++i)
        scaled[i] = factor * rates[i];
      vector.add(indices, count, scaled.data());
    }
  };
  all.finish = [&]
  {
    for (const auto &[factor, vector] : updates)
      vector.finish();
  };
  parts->add_stage(state, all, true);
}

template <int dim>
void ExplicitLayer<dim>::save(std::ostream &stream) const
{
  parts->require_between_steps();
  parts->started().save(parts->memory(), stream);
}

template <int dim>
void ExplicitLayer<dim>::load(std::istream &stream)
{
  parts->started().load(parts->memory(), stream);
  parts->watch.note_load();
  parts->stages_left = 0;
}

template class ExplicitLayer<1>;
template class ExplicitLayer<2>;
template class ExplicitLayer<3>;
} // namespace anechoic
