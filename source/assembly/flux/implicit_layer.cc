#include <anechoic/assembly/implicit_layer.h>

#include "../../base/messages.h"
#include "../start_watch.h"
#include "../step_weights.h"
#include "sampled_flux_terms.h"

namespace anechoic
{
template <int dim>
struct ImplicitLayer<dim>::Parts
{
  Parts(const typename FluxLayer<dim>::Setup &layer_setup, const dealii::Mapping<dim> &mapping,
        const dealii::DoFHandler<dim> &dof_handler, const dealii::Quadrature<dim> &quadrature,
        const InputVector &solution, const dealii::AffineConstraints<double> &constraints)
      : region("ImplicitLayer", layer_setup, mapping, dof_handler, quadrature),
        terms(region, mapping, quadrature, constraints), deviation(read(solution)),
        current(Eigen::MatrixXd::Zero(dim * deviation.rows(), deviation.cols())), previous(current)
  {
  }

  Eigen::MatrixXd read(const InputVector &vector) const
  {
    return terms.deviation(vector, DofSubset::Constrained::as_stored);
  }

  StepWeights weights(const TimeStep &step) const
  {
    return {step, {last_length, 0}, region.pml.alpha, false};
  }

  /// The deviation at which the equations hold, if the solver's vector has this weight in it.
  Eigen::MatrixXd blend(double weight, const InputVector &vector) const
  {
    return weight * read(vector) + (1 - weight) * deviation;
  }

  Eigen::MatrixXd filters(const StepWeights &step, const Eigen::MatrixXd &q) const
  {
    Eigen::MatrixXd z = step.r * step.gamma * (step.current * current + step.previous * previous);
    z.topRows(q.rows()) += step.r * q;
    for (int m = 1; m < dim; ++m)
      z.middleRows(m * q.rows(), q.rows()) += step.r * z.middleRows((m - 1) * q.rows(), q.rows());
    return z;
  }

  typename LayerRegion<dim>::MemoryOf memory()
  {
    return [this](std::size_t cell)
    {
      std::vector<double *> places{&last_length};
      for (Eigen::MatrixXd *const field : {&deviation, &current, &previous})
        for (Eigen::Index i = terms.first_points[cell] * field->rows();
             i < terms.first_points[cell + 1] * field->rows(); ++i)
          places.push_back(field->data() + i);
      return places;
    };
  }

  void check_calls()
  {
    if (n_rhs == 0)
      throw std::logic_error("ImplicitLayer: call add_to_rhs() in each step, before advance().");
    // An iteration converges without the layer's Jacobian too.
    if (std::exchange(n_rhs, 0) == 1 && !std::exchange(has_matrix, true))
      issue_warning("ImplicitLayer: a step had one right-hand side and no add_to_matrix(), so the "
                    "layer's terms lag behind and it reflects. Call add_to_matrix() too.");
  }

  const FluxRegion<dim> region;
  const SampledFluxTerms<dim> terms;
  Eigen::MatrixXd deviation;
  /// The filters at the last two times.
  Eigen::MatrixXd current;
  Eigen::MatrixXd previous;
  double last_length = 0;
  StartWatch<dim> watch;
  unsigned int n_rhs = 0;
  bool has_matrix = false;
};

template <int dim>
ImplicitLayer<dim>::ImplicitLayer(const Layers<dim> &layers, const ConservationLaw<dim> &law)
    : FluxLayer<dim>(layers, law)
{
}

template <int dim>
ImplicitLayer<dim>::ImplicitLayer(ImplicitLayer &&) noexcept = default;

template <int dim>
ImplicitLayer<dim> &ImplicitLayer<dim>::operator=(ImplicitLayer &&) noexcept = default;

template <int dim>
ImplicitLayer<dim>::~ImplicitLayer() = default;

template <int dim>
typename ImplicitLayer<dim>::Parts &ImplicitLayer<dim>::started() const
{
  if (!parts)
    throw std::logic_error("ImplicitLayer: call start() first.");
  return *parts;
}

template <int dim>
void ImplicitLayer<dim>::start(const dealii::Mapping<dim> &mapping,
                               const dealii::DoFHandler<dim> &dof_handler,
                               const dealii::Quadrature<dim> &quadrature,
                               const InputVector &initial_solution,
                               const dealii::AffineConstraints<double> &constraints)
{
  const StartWatch<dim> watch = parts ? parts->watch : StartWatch<dim>();
  parts = std::make_unique<Parts>(this->setup, mapping, dof_handler, quadrature, initial_solution,
                                  constraints);
  parts->watch = watch;
  parts->watch.note_start();
}

template <int dim>
void ImplicitLayer<dim>::add_to_matrix(const TimeStep &step, const InputVector &iterate,
                                       const OutputMatrix &matrix) const
{
  Parts &self = started();
  self.has_matrix = true;
  const StepWeights now = self.weights(step);
  self.terms.add_jacobian(now.scale * now.of_unknown, now.r, self.blend(now.of_unknown, iterate),
                          matrix);
}

template <int dim>
void ImplicitLayer<dim>::add_to_rhs(const TimeStep &step, const InputVector &old_solution,
                                    const InputVector &iterate, const OutputVector &rhs) const
{
  Parts &self = started();
  const Eigen::MatrixXd old = self.read(old_solution);
  const std::vector<double> &far = self.region.pml.law.far_state();
  // The margins allow for a solution that was filtered or rounded after advance() saw it.
  double excess = 0;
  for (Eigen::Index c = 0; c < old.rows() && old.cols() > 0; ++c)
    excess =
        std::max(excess, (old.row(c) - self.deviation.row(c)).cwiseAbs().maxCoeff() -
                             1e-2 * old.row(c).cwiseAbs().maxCoeff() - 1e-12 * std::abs(far[c]));
  if (dealii::Utilities::MPI::max(excess, self.region.communicator) > 0)
    throw std::logic_error("ImplicitLayer: the old solution is not the one that start() or "
                           "advance() saw last. Call advance() at the end of each step.");
  self.watch.look(self.region, old_solution, far);
  ++self.n_rhs;
  const StepWeights now = self.weights(step);
  const Eigen::MatrixXd q = self.blend(now.of_unknown, iterate);
  self.terms.add(-now.scale, q, self.filters(now, q), rhs);
}

template <int dim>
void ImplicitLayer<dim>::advance(const TimeStep &step, const InputVector &new_solution)
{
  Parts &self = started();
  const StepWeights now = self.weights(step);
  const Eigen::MatrixXd newest = self.read(new_solution);
  self.check_calls();
  const Eigen::MatrixXd z =
      self.filters(now, now.theta * newest + (1 - now.theta) * self.deviation);
  self.previous = self.current;
  self.current = (z - (1 - now.theta) * self.previous) / now.theta;
  self.deviation = newest;
  self.last_length = step.length();
}

template <int dim>
void ImplicitLayer<dim>::save(std::ostream &stream) const
{
  started().region.save(started().memory(), stream);
}

template <int dim>
void ImplicitLayer<dim>::load(std::istream &stream)
{
  Parts &self = started();
  self.region.load(self.memory(), stream);
  self.watch.note_load();
  // A rank without a layer has no record of it.
  self.last_length = dealii::Utilities::MPI::max(self.region.cells.empty() ? 0 : self.last_length,
                                                 self.region.communicator);
}

template class ImplicitLayer<1>;
template class ImplicitLayer<2>;
template class ImplicitLayer<3>;
} // namespace anechoic
