#pragma once

#include "solvers/collocation/layers/layer_term.h"

#include <anechoic/absorbers/split_pml.h>

namespace anechoic::collocation
{
/// The split PML and the transported one, with an auxiliary state of @p size fields for each damped
/// axis.
template <int dim, int size>
class SplitTerm : public LayerTerm<dim>
{
public:
  explicit SplitTerm(const TermSetup<dim> &setup)
      : type(setup.group.type), n_nodes(setup.layout.n_nodes),
        n_flow_fields(setup.layout.n_flow_fields), alpha(setup.layout.mesh.plan.frequency_shift),
        rates(setup.rates_along_axes())
  {
  }

  int n_auxiliary_fields() const override { return first_field(dim) - n_flow_fields; }
  bool takes_axis(int axis) const override { return type.damps(axis); }
  std::size_t bytes() const override { return rates.size() * sizeof(rates[0]); }

protected:
  int first_field(int axis) const
  {
    return first_auxiliary_field(n_flow_fields, type.pml_axes, axis, size);
  }

  const SmallVector<dim, Pack> *rates_of(int batch) const
  {
    return &rates[static_cast<std::size_t>(batch) * n_nodes];
  }

  CellType type;
  int n_nodes;
  int n_flow_fields;
  double alpha;

private:
  std::vector<SmallVector<dim, Pack>> rates;
};

/// In Cartesian cells at rest, an axis only couples P and the velocity along it.
template <int dim>
class RestingTerm final : public SplitTerm<dim, 2>
{
public:
  using SplitTerm<dim, 2>::SplitTerm;

  void add(const BatchWork<dim> &work) const override
  {
    const int n = this->n_nodes;
    const Pack shift = Pack{} + this->alpha;
    const SmallVector<dim, Pack> *const sigma = this->rates_of(work.batch);
    for (int axis = 0; axis < dim; ++axis)
      for (int k = 0; k < 2 && this->type.damps(axis); ++k)
      {
        const int field = k == 0 ? axis : dim;
        const int auxiliary = this->first_field(axis) + k;
        const Pack *const psi = work.fields + auxiliary * n;
        Pack *const share = work.axis_shares[axis] + field * n;
        Pack *const flow_residual = work.residual + field * n;
        Pack *const psi_residual = work.residual + auxiliary * n;
        for (int node = 0; node < n; ++node)
        {
          const auto terms =
              split_pml_terms(share[node], Pack{}, psi[node], sigma[node][axis], shift);
          share[node] = Pack{};
          flow_residual[node] += terms.stretched_derivative;
          psi_residual[node] = -terms.auxiliary_rate;
        }
      }
  }
};

/// For each batch and each damped axis of its cells: beta times the layer's normal.
template <int dim>
std::vector<std::array<SmallVector<dim, Pack>, dim>> time_shifts_of(const TermSetup<dim> &setup)
{
  std::vector<std::array<SmallVector<dim, Pack>, dim>> shifts(setup.group.n_batches);
  for_each_lane(setup.group,
                [&](int batch, int lane, int index)
                {
                  const LocalCell<dim> &cell = setup.layout.mesh.cells[index];
                  for (const int side : cell.layers)
                    if (const Layer<dim> &layer = setup.layer(side); layer.kind == LayerModel::pml)
                      set_lane(shifts[batch][setup.layout.axis_along(cell, layer)], lane,
                               layer.time_shift * layer.side.normal());
                });
  return shifts;
}

template <typename Kernel, int dim = Kernel::dim>
class MovingTerm final : public SplitTerm<dim, Kernel::n_fields>
{
public:
  MovingTerm(const Kernel &equations, const TermSetup<dim> &setup)
      : SplitTerm<dim, Kernel::n_fields>(setup), kernel(equations),
        coefficients(setup.group.coefficients.data()), shifts(time_shifts_of(setup))
  {
    if (setup.layout.mesh.plan.pml_form == PmlForm::transported)
      transport = make_transport(setup);
  }

  void add(const BatchWork<dim> &work) const override
  {
    for (int axis = 0; axis < dim; ++axis)
      if (this->type.damps(axis))
      {
        add_nodes(work, axis, kernel.flux_along(shifts[work.batch][axis]));
        if (transport)
          transport->add(work, axis, this->first_field(axis));
      }
  }

private:
  /// Works on copies, since a store of a Pack could otherwise change any member.
  template <typename ShiftedFlux>
  __attribute__((flatten)) void add_nodes(const BatchWork<dim> work, int axis,
                                          const ShiftedFlux shifted_flux) const
  {
    const int n = this->n_nodes;
    const int auxiliary = this->first_field(axis) * n;
    const SmallVector<dim, Pack> *const sigma = this->rates_of(work.batch);
    const double shift = this->alpha;
    const Pack *const table = coefficients;
    const bool is_transported = transport != nullptr;
    Pack *const share = work.axis_shares[axis];
    for (int node = 0; node < n; ++node)
    {
      Pack other_sigmas{};
      for (int other = 0; other < dim && is_transported; ++other)
        other_sigmas += other == axis ? Pack{} : sigma[node][other];
      const Pack rate = sigma[node][axis];
      const Pack corner_shift = pml_corner_shift(shift, other_sigmas);
      const StateOf<Kernel, Pack> flux =
          shifted_flux(load<Kernel::n_fields>(work.fields + node, n),
                       load_coefficients<Kernel>(table, work.batch, node, n));
      // Field by field, since GCC copies whole states in narrow pieces, on which loads stall.
      for (int field = 0; field < Kernel::n_fields; ++field)
      {
        const int i = field * n + node;
        const auto terms = split_pml_terms(std::exchange(share[i], Pack{}), flux[field],
                                           work.fields[auxiliary + i], rate, corner_shift);
        work.residual[i] += terms.stretched_derivative;
        work.residual[auxiliary + i] = -terms.auxiliary_rate;
      }
    }
  }

  Kernel kernel;
  const Pack *coefficients;
  std::vector<std::array<SmallVector<dim, Pack>, dim>> shifts;
  std::unique_ptr<Transport<dim>> transport;
};

} // namespace anechoic::collocation
