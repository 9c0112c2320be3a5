#include "solvers/collocation/layers/layer_term.h"
#include "solvers/collocation/layers/transport.h"
#include "solvers/shallow_water.h"

#include "absorbers/split_pml.h"

#include <utility>

namespace anechoic::collocation
{
namespace
{
/// An auxiliary state of @p size fields for each damped axis.
template <int dim, int size>
class SplitTerm : public LayerTerm<dim>
{
public:
  explicit SplitTerm(const TermSetup<dim> &setup)
      : type(setup.group.type), n_nodes(setup.layout.n_nodes),
        alpha(setup.layout.mesh.plan.frequency_shift), rates(setup.rates_along_axes())
  {
  }

  int n_auxiliary_fields() const override { return first_field(dim) - (dim + 1); }
  bool takes_axis(int axis) const override { return type.damps(axis); }
  std::size_t bytes() const override { return rates.size() * sizeof(rates[0]); }

protected:
  int first_field(int axis) const { return first_auxiliary_field<dim>(type.pml_axes, axis, size); }

  const SmallVector<dim, Pack> *rates_of(int batch) const
  {
    return &rates[static_cast<std::size_t>(batch) * n_nodes];
  }

  CellType type;
  int n_nodes;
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

template <int dim>
class MovingTerm final : public SplitTerm<dim, dim + 1>
{
public:
  explicit MovingTerm(const TermSetup<dim> &setup)
      : SplitTerm<dim, dim + 1>(setup), equations(setup.equations),
        depths(setup.group.still_depths), normals(setup.group.n_batches)
  {
    if (setup.settings.is_shallow_water())
      water.emplace(setup.settings);
    for_each_lane(setup.group,
                  [&](int batch, int lane, int index)
                  {
                    const LocalCell<dim> &cell = setup.layout.mesh.cells[index];
                    for (const int side : cell.layers)
                      if (const Layer<dim> &layer = setup.layer(side);
                          layer.kind == LayerModel::pml)
                        set_lane(normals[batch][setup.layout.axis_along(cell, layer)], lane,
                                 layer.side.normal());
                  });
    if (setup.layout.mesh.plan.pml_form == PmlForm::transported)
      transport = make_transport(setup);
  }

  void add(const BatchWork<dim> &work) const override
  {
    for (int axis = 0; axis < dim; ++axis)
      if (this->type.damps(axis))
      {
        add_axis(work, axis);
        if (transport)
          transport->add(work, axis, this->first_field(axis));
      }
  }

private:
  void add_axis(const BatchWork<dim> &work, int axis) const
  {
    const SmallVector<dim, Pack> normal = normals[work.batch][axis];
    if (water)
      return add_nodes(work, axis,
                       [&, still = &depths[static_cast<std::size_t>(work.batch) * this->n_nodes]](
                           const auto &q, int node)
                       { return shifted_water_flux(q, still[node], normal); });
    const SmallVector<dim, Pack> shifted_normal = pml_time_shift(equations, normal) * normal;
    add_nodes(work, axis,
              [medium = equations, shifted_normal](const auto &q, int)
              { return medium.flux(q, shifted_normal); });
  }

  /// Works on copies, since a store of a Pack could otherwise change any member.
  template <typename ShiftedFlux>
  __attribute__((flatten)) void add_nodes(const BatchWork<dim> work, int axis,
                                          const ShiftedFlux shifted_flux) const
  {
    const int n = this->n_nodes;
    const int auxiliary = this->first_field(axis) * n;
    const SmallVector<dim, Pack> *const sigma = this->rates_of(work.batch);
    const double shift = this->alpha;
    const bool is_transported = transport != nullptr;
    Pack *const share = work.axis_shares[axis];
    for (int node = 0; node < n; ++node)
    {
      Pack other_sigmas{};
      for (int other = 0; other < dim && is_transported; ++other)
        other_sigmas += other == axis ? Pack{} : sigma[node][other];
      const Pack rate = sigma[node][axis];
      const Pack corner_shift = pml_corner_shift(shift, other_sigmas);
      const AcousticState<dim, Pack> flux =
          shifted_flux(load<dim + 1>(work.fields + node, n), node);
      // Field by field, since GCC copies whole states in narrow pieces, on which loads stall.
      for (int field = 0; field <= dim; ++field)
      {
        const int i = field * n + node;
        const auto terms = split_pml_terms(std::exchange(share[i], Pack{}), flux[field],
                                           work.fields[auxiliary + i], rate, corner_shift);
        work.residual[i] += terms.stretched_derivative;
        work.residual[auxiliary + i] = -terms.auxiliary_rate;
      }
    }
  }

  /// The nonlinear flux, as in Hu, Li and Lin (2008), and the time shift of the node's own depth.
  AcousticState<dim, Pack> shifted_water_flux(const AcousticState<dim, Pack> &q, const Pack &still,
                                              const SmallVector<dim, Pack> &normal) const
  {
    const Pack flow = dot(water->current, normal);
    return (flow / (water->c * water->c * still - flow * flow)) * water->flux(q, still, normal);
  }

  LinearAcoustics<dim> equations;
  std::optional<ShallowWater<dim>> water;
  const std::vector<Pack> &depths;
  std::vector<std::array<SmallVector<dim, Pack>, dim>> normals;
  std::unique_ptr<Transport<dim>> transport;
};
} // namespace

template <int dim>
std::unique_ptr<LayerTerm<dim>> make_split_term(const TermSetup<dim> &setup)
{
  if (setup.equations.is_at_rest() && setup.group.type.cartesian &&
      !setup.settings.is_shallow_water())
    return std::make_unique<RestingTerm<dim>>(setup);
  return std::make_unique<MovingTerm<dim>>(setup);
}

template std::unique_ptr<LayerTerm<1>> make_split_term(const TermSetup<1> &);
template std::unique_ptr<LayerTerm<2>> make_split_term(const TermSetup<2> &);
template std::unique_ptr<LayerTerm<3>> make_split_term(const TermSetup<3> &);
} // namespace anechoic::collocation
