#include "setup/layers/higher_order.h"
#include "solvers/collocation/layers/lifted_derivative.h"

namespace anechoic::collocation
{
namespace
{
template <int dim>
SmallVector<dim> normal_of(int face)
{
  return (face % 2 == 0 ? -1. : 1.) * unit_vector<dim>(face / 2);
}

/// The perturbative and Pade layers. All terms above order 0 share one auxiliary state, the sum of
/// sigma H_m W_m and the corner term; edges in 3D need a second, which feeds the first. Before
/// these lie the linked states: for order 2 the W_1 of each tangent, and for a Pade layer its (g,
/// f).
template <int dim>
class HigherOrderTerm final : public LayerTerm<dim>
{
public:
  using States = typename LiftedDerivative<dim>::States;

  explicit HigherOrderTerm(const TermSetup<dim> &setup)
      : equations(setup.equations), type(setup.group.type), n_nodes(setup.layout.n_nodes),
        derivative(setup), faces(setup.group.n_batches)
  {
    const HigherOrder &keys = setup.layout.mesh.plan.higher_order;
    for (const int side : type.higher_order_sides)
      layers.push_back(
          {setup.layout.axis_along(setup.layout.mesh.cells[setup.group.cells[0]],
                                   setup.layer(side)),
           expansion_of(setup.layer(side), keys, equations),
           setup.template tabulate<Pack>(
               [&](Pack &sigma, int lane, const LocalCell<dim> &, const SmallVector<dim> &x)
               { sigma[lane] = setup.rate(side, x); })});
    is_pade = setup.layer(type.higher_order_sides[0]).kind == LayerModel::pade;
    alpha = 1 / keys.relaxation_time;
    has_corner = !is_pade && keys.corner_term && keys.order > 0 &&
                 keys.family != PerturbativeFamily::al2 && layers.size() > 1;
    n_sums = has_corner && dim == 3 ? 2 : is_pade || keys.order > 0 ? 1 : 0;
    for_each_lane(setup.group,
                  [&](int batch, int lane, int cell)
                  {
                    for (int face = 0; face < 2 * dim; ++face)
                    {
                      const int boundary = setup.layout.mesh.cells[cell].neighbours[face].boundary;
                      const bool is_back = std::any_of(layers.begin(), layers.end(),
                                                       [&](const OneLayer &layer)
                                                       { return layer.axis == face / 2; });
                      faces[batch][face].is_inner[lane] = boundary == no_boundary ? 1 : 0;
                      faces[batch][face].is_mirror[lane] =
                          boundary != no_boundary && !is_back &&
                                  setup.settings.boundaries[boundary].condition == Condition::wall
                              ? 1
                              : 0;
                    }
                  });
  }

  int n_auxiliary_fields() const override { return sum_field(n_sums) - (dim + 1); }

  std::size_t bytes() const override
  {
    return layers.size() * layers[0].rates.size() * sizeof(Pack);
  }

  void add(const BatchWork<dim> &work) const override
  {
    read(work, 0, flow);
    for (const OneLayer &layer : layers)
      for (int node = 0; node < n_nodes; ++node)
        add_at(work, 0, node, rate(layer, work, node) * times(layer.matrices.zeroth, flow[node]));
    if (n_sums == 0)
      return;

    for (int field = dim + 1; field < sum_field(n_sums); field += dim + 1)
      for (int node = 0; node < n_nodes; ++node)
      {
        const AcousticState<dim, Pack> value =
            load<dim + 1>(work.fields + field * n_nodes + node, n_nodes);
        add_at(work, field, node, alpha * value);
        if (field == sum_field(0))
          add_at(work, 0, node, value);
        if (field == sum_field(1))
          add_at(work, sum_field(0), node, -value);
      }
    for (int axis = 0; axis < dim; ++axis)
    {
      if (is_tangent(axis))
        add_first_order(work, axis);
      if (type.links(axis))
        is_pade ? add_pade_sound(work, axis) : add_second_order(work, axis);
    }
    for (int node = 0; node < n_nodes && has_corner; ++node)
    {
      add_at(work, sum_field(0), node, -products_of_rates(work, node, -1)[2] * flow[node]);
      if (dim == 3)
        add_at(work, sum_field(1), node, -products_of_rates(work, node, -1)[3] * flow[node]);
    }
  }

private:
  struct OneLayer
  {
    int axis;
    Expansion<dim> matrices;
    std::vector<Pack> rates;
  };

  struct FaceKind
  {
    Pack is_inner{};
    Pack is_mirror{}; ///< a wall, unless it is the back of a layer
  };

  int linked_field(int axis) const
  {
    return first_auxiliary_field(dim + 1, type.linked_axes, axis, dim + 1);
  }
  int sum_field(int which) const { return linked_field(dim) + which * (dim + 1); }

  bool is_tangent(int axis) const
  {
    return std::any_of(layers.begin(), layers.end(),
                       [&](const OneLayer &layer) { return layer.axis != axis; });
  }

  const Pack &rate(const OneLayer &layer, const BatchWork<dim> &work, int node) const
  {
    return layer.rates[static_cast<std::size_t>(work.batch) * n_nodes + node];
  }

  /// Entry m sums the products of m rates along different axes, other than @p except_axis.
  std::array<Pack, 4> products_of_rates(const BatchWork<dim> &work, int node, int except_axis) const
  {
    std::array<Pack, dim> along{};
    for (const OneLayer &layer : layers)
      along[layer.axis] += layer.axis == except_axis ? Pack{} : rate(layer, work, node);
    std::array<Pack, 4> products{Pack{} + 1};
    for (const Pack &sigma : along)
      for (int m = dim; m > 0; --m)
        products[m] += sigma * products[m - 1];
    return products;
  }

  void read(const BatchWork<dim> &work, int first_field, States &states) const
  {
    states.resize(n_nodes);
    for (int node = 0; node < n_nodes; ++node)
      states[node] = load<dim + 1>(work.fields + first_field * n_nodes + node, n_nodes);
  }

  void add_at(const BatchWork<dim> &work, int first_field, int node,
              const AcousticState<dim, Pack> &values) const
  {
    add_to(work.residual + first_field * n_nodes + node, n_nodes, values);
  }

  /// State 0 is the flow, and state 1 + a is linked to axis a.
  AcousticState<dim, Pack> outside(const BatchWork<dim> &work, int state, int face, int line) const
  {
    return derivative.outside((*work.links)[state][2 * dim * work.batch + face], work.vector, line);
  }

  /// The flow's value on a face is the upwind one, as in its own operator; anything less can grow.
  void add_first_order(const BatchWork<dim> &work, int axis) const
  {
    derivative(
        work.batch, axis, flow,
        [&](int face, int line, const AcousticState<dim, Pack> &inside)
        {
          const Pack central = 0.5 * faces[work.batch][face].is_inner;
          const PerAcousticMode<double> speeds = equations.wave_speeds(normal_of<dim>(face));
          const auto weight = [&](double speed)
          { return speed == 0 ? central : Pack{} + (speed < 0 ? 1. : 0.); };
          return equations.weigh_modes(outside(work, 0, face, line) - inside, normal_of<dim>(face),
                                       PerAcousticMode<Pack>{weight(speeds.forward),
                                                             weight(speeds.convected),
                                                             weight(speeds.backward)});
        },
        slopes);
    for (int node = 0; node < n_nodes; ++node)
    {
      for (const OneLayer &layer : layers)
        add_at(work, sum_field(0), node,
               -rate(layer, work, node) * times(layer.matrices.first[axis], slopes[node]));
      if (type.links(axis) && !is_pade)
        add_at(work, linked_field(axis), node, -slopes[node]);
      if (n_sums == 2)
        add_at(work, sum_field(1), node,
               -products_of_rates(work, node, axis)[2] *
                   equations.flux(slopes[node], unit_vector<dim>(axis)));
    }
  }

  void add_second_order(const BatchWork<dim> &work, int first_axis) const
  {
    read(work, linked_field(first_axis), linked);
    for (const OneLayer &layer : layers)
      for (int axis = 0; axis < dim && layer.axis != first_axis; ++axis)
      {
        if (axis == layer.axis)
          continue;
        derivative(
            work.batch, axis, linked,
            [&](int face, int line, const AcousticState<dim, Pack> &inside)
            {
              return (0.5 * faces[work.batch][face].is_inner) *
                     (outside(work, 1 + first_axis, face, line) - inside);
            },
            slopes);
        for (int node = 0; node < n_nodes; ++node)
          add_at(work, sum_field(0), node,
                 -rate(layer, work, node) *
                     times(layer.matrices.second[axis][first_axis], slopes[node]));
      }
  }

  /// (g, u_n + f) is slower sound that runs along the layer across @p normal_axis.
  void add_pade_sound(const BatchWork<dim> &work, int normal_axis) const
  {
    const LinearAcoustics<dim> slower(equations.sound_speed() / std::sqrt(2.));
    read(work, linked_field(normal_axis), linked);
    for (int node = 0; node < n_nodes; ++node)
    {
      for (const OneLayer &layer : layers)
        if (layer.axis == normal_axis)
          work.residual[normal_axis * n_nodes + node] +=
              rate(layer, work, node) * linked[node][dim];
      linked[node][dim] += flow[node][normal_axis];
    }
    for (int axis = 0; axis < dim; ++axis)
    {
      if (axis == normal_axis)
        continue;
      derivative(
          work.batch, axis, linked,
          [&](int face, int line, const AcousticState<dim, Pack> &inside)
          {
            const FaceKind &kind = faces[work.batch][face];
            AcousticState<dim, Pack> beyond = outside(work, 1 + normal_axis, face, line);
            beyond[dim] += kind.is_inner * outside(work, 0, face, line)[normal_axis] +
                           kind.is_mirror * inside[dim];
            beyond[axis] -= kind.is_mirror * inside[axis];
            return slower.incoming_part(beyond - inside, normal_of<dim>(face));
          },
          slopes);
      for (int node = 0; node < n_nodes; ++node)
        add_at(work, linked_field(normal_axis), node,
               slower.flux(slopes[node], unit_vector<dim>(axis)));
    }
  }

  LinearAcoustics<dim> equations;
  CellType type;
  int n_nodes;
  LiftedDerivative<dim> derivative;
  std::vector<std::array<FaceKind, 2 * dim>> faces;
  std::vector<OneLayer> layers;
  double alpha = 0;
  bool is_pade = false;
  bool has_corner = false;
  int n_sums = 0;
  mutable States flow;
  mutable States linked;
  mutable States slopes;
};
} // namespace

template <int dim>
std::unique_ptr<LayerTerm<dim>> make_higher_order_term(const TermSetup<dim> &setup)
{
  return std::make_unique<HigherOrderTerm<dim>>(setup);
}

template std::unique_ptr<LayerTerm<2>> make_higher_order_term(const TermSetup<2> &);
template std::unique_ptr<LayerTerm<3>> make_higher_order_term(const TermSetup<3> &);
} // namespace anechoic::collocation
