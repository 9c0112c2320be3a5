#include "../stage_terms.h"
#include "cell_batches.h"

#include <bitset>
#include <optional>

namespace anechoic
{
namespace collocated
{
namespace
{
/// The terms of FluxPml by collocation. A first pass over the batches takes the cells' terms and
/// their parts of the numerical flux, and a second joins those parts.
template <int dim>
class CollocatedTerms final : public StageTerms
{
public:
  CollocatedTerms(const FluxRegion<dim> &region, const dealii::Mapping<dim> &mapping,
                  const dealii::Quadrature<dim> &quadrature, StagePlan stage_plan)
      : pml(region.pml), plan(std::move(stage_plan)), cells(region, mapping, quadrature),
        n_components(pml.law.n_components()),
        n_nodes(dealii::Utilities::pow(cells.n_line_nodes, dim)), length(n_components * n_nodes),
        links(region, cells.seats, cells.batches.size(), n_nodes / cells.n_line_nodes, 0),
        residuals(cells.batches.size() * length), deviation(length), product(length),
        sums(2 * dim * length), fluxes(2 * dim * length), numbers(Lanes::size() * length)
  {
    for (unsigned int a = 0; a < dim; ++a)
    {
      kernels.emplace_back(cells.n_line_nodes, a);
      n_blocks[a] = length / dealii::Utilities::pow(cells.n_line_nodes, static_cast<int>(a) + 1);
    }
    relative_jacobian = pml.jacobian_along_flow;
    relative_jacobian.diagonal().array() -= pml.drift.velocity.norm();
    if (cells.is_carried_form)
      carried_links.emplace(region, cells.seats, cells.batches.size(), n_nodes / cells.n_line_nodes,
                            dim - 1);
    for (const CellBatch &batch : cells.batches)
      memories.emplace_back((1 + plan.n_registers()) * batch.n_filters * length, Lanes(0.));
  }

  void add_stage(unsigned int stage, double step, const InputVector &state,
                 const OutputVector &result, bool as_rate) override
  {
    for (std::size_t b = 0; b < cells.batches.size(); ++b)
      take_cell_terms(b, stage, step, state);
    links.exchange();
    if (carried_links)
      carried_links->exchange();
    for (std::size_t b = 0; b < cells.batches.size(); ++b)
    {
      finish(b, result, as_rate);
      if (cells.batches[b].n_carried > 0)
        finish_carrying(b, stage, step);
    }
    result.finish();
  }

  std::vector<double *> memory_of(std::size_t cell) override
  {
    const CellSeat<dim> &seat = cells.seats[cell];
    std::vector<double *> places;
    for (std::size_t i = 0; i < cells.batches[seat.batch].n_filters * length; ++i)
      places.push_back(&memories[seat.batch][i][seat.lane]);
    return places;
  }

private:
  void transform(const std::vector<double> &matrix, Lanes *values) const
  {
    for (unsigned int a = 0; a < dim && !cells.line.is_nodal; ++a)
      kernels[a].transform(matrix.data(), n_blocks[a], values);
  }

  /// Sets the deviation, and leaves the whole state in the product.
  void read(const CellBatch &batch, const InputVector &state)
  {
    if constexpr (Lanes::size() == 1)
      state.read(batch.dofs.data(), length, &product[0][0]);
    else
    {
      state.read(batch.dofs.data(), batch.dofs.size(), numbers.data());
      // Idle lanes repeat a cell, so that the flux never sees a vacuum.
      for (unsigned int lane = 0; lane < Lanes::size(); ++lane)
        for (std::size_t i = 0; i < length; ++i)
          product[i][lane] = numbers[(lane < batch.n_cells ? lane : 0) * length + i];
    }
    transform(cells.line.to_nodes, product.data());
    for (std::size_t c = 0; c < n_components; ++c)
    {
      const double far = pml.law.far_state()[c];
      for (std::size_t i = c * n_nodes; i < (c + 1) * n_nodes; ++i)
        deviation[i] = product[i] - far;
    }
  }

  /// Writes F_theta - F to the first fluxes. The product must hold the state.
  void fade(const CellBatch &batch)
  {
    Lanes *__restrict const whole = fluxes.data();
    Lanes *__restrict const faded = whole + dim * length;
    const Lanes *__restrict const theta = batch.fade.data();
    pml.law.evaluate(product.data(), n_nodes, whole);
    for (std::size_t c = 0; c < n_components; ++c)
    {
      const double far = pml.law.far_state()[c];
      for (std::size_t q = 0; q < n_nodes; ++q)
        product[c * n_nodes + q] = far + theta[q] * deviation[c * n_nodes + q];
    }
    pml.law.evaluate(product.data(), n_nodes, faded);
    for (std::size_t row = 0; row < dim * n_components; ++row)
    {
      const double far = pml.far_flux.data()[row];
      for (std::size_t q = 0, i = row * n_nodes; q < n_nodes; ++q, ++i)
        whole[i] = (faded[i] - far) * theta[n_nodes + q] + (far - whole[i]);
    }
  }

  const Lanes *times(const Eigen::MatrixXd &matrix, const Lanes *__restrict field)
  {
    for (Eigen::Index row = 0; row < matrix.rows(); ++row)
    {
      Lanes *__restrict const result = &product[row * n_nodes];
      std::fill_n(result, n_nodes, Lanes(0.));
      for (Eigen::Index column = 0; column < matrix.cols(); ++column)
        if (const double entry = matrix(row, column); entry != 0)
          for (std::size_t q = 0; q < n_nodes; ++q)
            result[q] += entry * field[column * n_nodes + q];
    }
    return product.data();
  }

  const Lanes *field_of(const CellBatch &batch, const Factor &factor, const Lanes *filters,
                        const Lanes *rates)
  {
    const std::size_t offset = batch.places[factor.m] * length;
    switch (factor.kind)
    {
      case Factor::Kind::deviation:
      case Factor::Kind::sigma:
      case Factor::Kind::carrying_flux:
      case Factor::Kind::carrying_penalty:
        break;
      case Factor::Kind::relative_flux:
        return times(relative_jacobian, filters + offset);
      case Factor::Kind::rate:
        return rates + offset;
      case Factor::Kind::rate_along_flow:
        return times(pml.jacobian_along_flow, rates + offset);
      case Factor::Kind::filter:
        return filters + offset;
      case Factor::Kind::filter_flux:
        return times(pml.jacobians[factor.j], filters + offset);
      case Factor::Kind::faded_flux:
        return &fluxes[factor.j * length];
    }
    return deviation.data();
  }

  void add_term(const Lanes *__restrict coefficients, const Lanes *__restrict field, bool is_first,
                Lanes *__restrict sum) const
  {
    for (std::size_t c = 0; c < n_components; ++c, field += n_nodes, sum += n_nodes)
      if (is_first)
        for (std::size_t q = 0; q < n_nodes; ++q)
          sum[q] = coefficients[q] * field[q];
      else
        for (std::size_t q = 0; q < n_nodes; ++q)
          sum[q] += coefficients[q] * field[q];
  }

  void take_cell_terms(std::size_t b, unsigned int stage, double step, const InputVector &state)
  {
    const CellBatch &batch = cells.batches[b];
    read(batch, state);
    if (!batch.fade.empty())
      fade(batch);
    Lanes *const filters = memories[b].data();
    Lanes *const rates = plan.rate(stage, filters, batch.n_filters * length);
    if (cells.is_carried_form)
      take_carried_rates(batch, filters, rates);
    for (int m = 0; m < batch.n_filters && !cells.is_carried_form; ++m)
      filter_rate(m == 0 ? deviation.data() : filters + (m - 1) * length, filters + m * length,
                  rates + m * length);

    Lanes *const residual = &residuals[b * length];
    const auto sum_for = [&](unsigned int target)
    { return target == residual_target ? residual : &sums[(target - 1) * length]; };
    std::bitset<2 * dim + 1> is_set;
    const Lanes *field = nullptr;
    for (std::size_t t = 0;
         t < batch.terms.size() && batch.terms[t].first.kind < Factor::Kind::sigma; ++t)
    {
      const auto &[factor, target] = batch.terms[t];
      if (t == 0 || batch.terms[t - 1].first < factor)
        field = field_of(batch, factor, filters, rates);
      add_term(&batch.coefficients[t * n_nodes], field, !is_set[target], sum_for(target));
      is_set[target] = true;
    }
    if (!is_set[residual_target])
      std::fill_n(residual, length, Lanes(0.));
    for (unsigned int a = 0; a < dim; ++a)
      if (is_set[flux_target(a)])
        kernels[a].differentiate(cells.line, n_blocks[a], sum_for(flux_target(a)),
                                 is_set[penalty_target(a)] ? sum_for(penalty_target(a)) : nullptr,
                                 residual, links.trace(b, 2 * a), links.trace(b, 2 * a + 1));
    correct_sides(b, filters);
    if (batch.n_carried > 0)
      start_carrying(b, filters, rates);
    else
      plan.advance(stage, step, filters, batch.n_filters * length);
  }

  void correct_sides(std::size_t b, const Lanes *filters)
  {
    const CellBatch &batch = cells.batches[b];
    const std::size_t n_on_face = n_nodes / cells.n_line_nodes;
    for (const SidePoint &point : batch.side_points)
      for (Eigen::Index c = 0; c < point.correction.cols() && !point.parts.empty(); ++c)
      {
        double sum = 0;
        for (const auto &[field, node, weight] : point.parts)
          sum += weight * filters[batch.places[field] * length + c * n_nodes + node][point.lane];
        Lanes *const trace = links.trace(b, point.face) + point.on_face;
        for (Eigen::Index row = 0; row < point.correction.rows(); ++row)
          trace[row * n_on_face][point.lane] += point.correction(row, c) * sum;
      }
  }

  /// Null if the batch lacks the term.
  const Lanes *coefficients_of(const CellBatch &batch, Factor::Kind kind, unsigned int target) const
  {
    for (std::size_t t = batch.terms.size(); t-- > 0 && batch.terms[t].first.kind >= kind;)
      if (batch.terms[t].first.kind == kind && batch.terms[t].second == target)
        return &batch.coefficients[t * n_nodes];
    return nullptr;
  }

  void filter_rate(const Lanes *__restrict input, const Lanes *__restrict filter,
                   Lanes *__restrict rate) const
  {
    const double alpha = pml.alpha;
    for (std::size_t i = 0; i < length; ++i)
      rate[i] = input[i] - alpha * filter[i];
  }

  /// The rates of the carried form, without what the flow carries.
  void take_carried_rates(const CellBatch &batch, const Lanes *filters, Lanes *rates) const
  {
    const auto at = [&](auto *fields, int name) { return fields + batch.places[name] * length; };
    const auto input = [&](int m)
    { return m == 0 ? deviation.data() : at(filters, carried_filter(m)); };
    for (int m = 1; m <= batch.n_carried; ++m)
      filter_rate(input(m - 1), input(m), at(rates, carried_filter(m)));
    const Lanes *const sigma = coefficients_of(batch, Factor::Kind::sigma, residual_target);
    const double gain = 1 + pml.drift.velocity.norm() * pml.time_shift;
    for (int m = 0; m <= batch.n_carried && sigma != nullptr; ++m)
    {
      const Lanes *const fixed = at(filters, fixed_filter(m));
      Lanes *const fixed_rate = at(rates, fixed_filter(m));
      filter_rate(input(m), fixed, fixed_rate);
      if (m == 0)
        continue;
      const Lanes *const before = at(filters, fixed_filter(m - 1));
      Lanes *__restrict const rate = at(rates, carried_filter(m));
      for (std::size_t c = 0; c < n_components; ++c)
        for (std::size_t q = 0, i = c * n_nodes; q < n_nodes; ++q, ++i)
          rate[i] += sigma[q] * (before[i] - pml.alpha * fixed[i] - gain * fixed_rate[i]);
    }
  }

  void scale_carried(const CellBatch &batch, const Lanes *__restrict factors,
                     Lanes *__restrict fields) const
  {
    for (std::size_t c = 0; c < batch.n_carried * n_components; ++c)
      for (std::size_t q = 0; q < n_nodes; ++q)
        fields[c * n_nodes + q] *= factors[q];
  }

  /// Turns the carried fields' rates into a weak form, and adds what the flow carries within cells.
  void start_carrying(std::size_t b, const Lanes *filters, Lanes *rates)
  {
    const CellBatch &batch = cells.batches[b];
    scale_carried(batch, batch.weights.data(), rates);
    for (unsigned int a = 0; a < dim; ++a)
    {
      const Lanes *const speeds =
          coefficients_of(batch, Factor::Kind::carrying_flux, flux_target(a));
      for (int m = 0; m < batch.n_carried && speeds != nullptr; ++m)
      {
        add_term(speeds, filters + m * length, true, deviation.data());
        add_term(coefficients_of(batch, Factor::Kind::carrying_penalty, flux_target(a)),
                 filters + m * length, true, product.data());
        const std::size_t on_face = m * length / cells.n_line_nodes;
        kernels[a].differentiate(cells.line, n_blocks[a], deviation.data(), product.data(),
                                 rates + m * length, carried_links->trace(b, 2 * a) + on_face,
                                 carried_links->trace(b, 2 * a + 1) + on_face);
      }
    }
  }

  void finish_carrying(std::size_t b, unsigned int stage, double step)
  {
    const CellBatch &batch = cells.batches[b];
    Lanes *const rates = plan.rate(stage, memories[b].data(), batch.n_filters * length);
    for (unsigned int a = 0; a < dim; ++a)
      if (coefficients_of(batch, Factor::Kind::carrying_flux, flux_target(a)) != nullptr)
      {
        carried_links->join(b, 2 * a, sums.data());
        carried_links->join(b, 2 * a + 1, fluxes.data());
        kernels[a].lift(cells.line, batch.n_carried * n_blocks[a], sums.data(), fluxes.data(),
                        rates);
      }
    scale_carried(batch, batch.inverse_weights.data(), rates);
    plan.advance(stage, step, memories[b].data(), batch.n_filters * length);
  }

  void finish(std::size_t b, const OutputVector &result, bool as_rate)
  {
    const CellBatch &batch = cells.batches[b];
    Lanes *const residual = &residuals[b * length];
    for (unsigned int a = 0; a < dim; ++a)
    {
      links.join(b, 2 * a, deviation.data());
      links.join(b, 2 * a + 1, product.data());
      kernels[a].lift(cells.line, n_blocks[a], deviation.data(), product.data(), residual);
    }
    for (std::size_t c = 0; c < n_components && as_rate; ++c)
      for (std::size_t q = 0; q < n_nodes; ++q)
        residual[c * n_nodes + q] *= batch.inverse_weights[q];
    transform(as_rate ? cells.line.from_nodes : cells.line.from_tests, residual);
    if constexpr (Lanes::size() == 1)
      result.add(batch.dofs.data(), length, &residual[0][0]);
    else
    {
      for (unsigned int lane = 0; lane < batch.n_cells; ++lane)
        for (std::size_t i = 0; i < length; ++i)
          numbers[lane * length + i] = residual[i][lane];
      result.add(batch.dofs.data(), batch.dofs.size(), numbers.data());
    }
  }

  const FluxPml<dim> &pml;
  const StagePlan plan;
  const CellBatches<dim> cells;
  const std::size_t n_components;
  const std::size_t n_nodes;
  const std::size_t length; ///< of one field on a batch
  TraceLinks<dim> links;
  std::optional<TraceLinks<dim>> carried_links;
  Eigen::MatrixXd relative_jacobian;
  std::vector<LineKernels> kernels;
  std::array<std::size_t, dim> n_blocks{};
  std::vector<dealii::AlignedVector<Lanes>> memories;
  dealii::AlignedVector<Lanes> residuals;

  // Work space for one batch.
  dealii::AlignedVector<Lanes> deviation;
  dealii::AlignedVector<Lanes> product;
  dealii::AlignedVector<Lanes> sums;
  dealii::AlignedVector<Lanes> fluxes;
  std::vector<double> numbers;
};
} // namespace
} // namespace collocated

template <int dim>
std::unique_ptr<StageTerms>
make_collocated_terms(const FluxRegion<dim> &region, const dealii::Mapping<dim> &mapping,
                      const dealii::Quadrature<dim> &quadrature, const StagePlan &plan)
{
  if constexpr (dim > 1)
    if (collocated::CellBatches<dim>::suits(region))
      return std::make_unique<collocated::CollocatedTerms<dim>>(region, mapping, quadrature, plan);
  return nullptr;
}

#define ANECHOIC_INSTANTIATE(dim)                                                                  \
  template std::unique_ptr<StageTerms> make_collocated_terms(                                      \
      const FluxRegion<dim> &, const dealii::Mapping<dim> &, const dealii::Quadrature<dim> &,      \
      const StagePlan &);
ANECHOIC_INSTANTIATE(1)
ANECHOIC_INSTANTIATE(2)
ANECHOIC_INSTANTIATE(3)
#undef ANECHOIC_INSTANTIATE
} // namespace anechoic
