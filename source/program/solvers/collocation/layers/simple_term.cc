#include "solvers/collocation/layers/layer_term.h"

#include <anechoic/absorbers/simple_layers.h>

namespace anechoic::collocation
{
namespace
{
template <int dim>
struct Coefficients
{
  Pack sigma{};
  SmallVector<dim, Pack> normal;
};

template <int dim>
std::vector<Coefficients<dim>> tabulate_layer(const TermSetup<dim> &setup, std::size_t index)
{
  return setup.template tabulate<Coefficients<dim>>(
      [&](Coefficients<dim> &node, int lane, const LocalCell<dim> &cell, const SmallVector<dim> &x)
      {
        std::size_t count = 0;
        for (const int side : cell.layers)
          if (!has_memory(setup.layer(side).kind) && count++ == index)
          {
            node.sigma[lane] = setup.rate(side, x);
            if (node.sigma[lane] > 0)
              set_lane(node.normal, lane, setup.layer(side).entrance().normal(x));
          }
      });
}

template <int dim, typename Model>
class SimpleTerm final : public LayerTerm<dim>
{
public:
  SimpleTerm(const TermSetup<dim> &setup, std::size_t index)
      : equations(setup.equations), n_nodes(setup.layout.n_nodes),
        table(tabulate_layer(setup, index))
  {
  }

  void add(const BatchWork<dim> &work) const override
  {
    const Coefficients<dim> *const at = &table[static_cast<std::size_t>(work.batch) * n_nodes];
    for (int node = 0; node < n_nodes; ++node)
      add_to(work.residual + node, n_nodes,
             at[node].sigma * Model::apply(equations, load<dim + 1>(work.fields + node, n_nodes),
                                           at[node].normal));
  }

  std::size_t bytes() const override { return table.size() * sizeof(table[0]); }

private:
  LinearAcoustics<dim> equations;
  int n_nodes;
  std::vector<Coefficients<dim>> table;
};

/// The same over an uneven bed, where each node has the waves of its own depth.
template <int dim>
class WaterTerm final : public LayerTerm<dim>
{
public:
  WaterTerm(const TermSetup<dim> &setup, std::size_t index)
      : equations(setup.equations), n_nodes(setup.layout.n_nodes),
        table(tabulate_layer(setup, index)), depths(setup.group.still_depths),
        is_al2(setup.group.type.simple_layers[index] == LayerModel::al2)
  {
  }

  void add(const BatchWork<dim> &work) const override
  {
    const std::size_t first = static_cast<std::size_t>(work.batch) * n_nodes;
    for (int node = 0; node < n_nodes; ++node)
    {
      const auto &[sigma, normal] = table[first + node];
      const Pack relative_speed = square_root(depths[first + node]);
      const Pack froude =
          dot(equations.mean_flow(), normal) / (equations.sound_speed() * relative_speed);
      const auto weight = [&](const Pack &speed) {
        return is_al2 ? absolute(speed) : speed < 0 ? Pack{} + 1 : Pack{};
      };
      AcousticState<dim, Pack> q = load<dim + 1>(work.fields + node, n_nodes);
      q[dim] *= relative_speed;
      q = equations.weigh_modes(
          q, normal, PerAcousticMode<Pack>{weight(froude + 1), weight(froude), weight(froude - 1)});
      q[dim] /= relative_speed;
      add_to(work.residual + node, n_nodes, sigma * q);
    }
  }

  std::size_t bytes() const override { return table.size() * sizeof(table[0]); }

private:
  LinearAcoustics<dim> equations;
  int n_nodes;
  std::vector<Coefficients<dim>> table;
  const std::vector<Pack> &depths;
  bool is_al2;
};
} // namespace

template <int dim>
std::unique_ptr<LayerTerm<dim>> make_simple_term(const TermSetup<dim> &setup, std::size_t index)
{
  if (setup.settings.is_shallow_water() &&
      setup.group.type.simple_layers[index] != LayerModel::alhc)
    return std::make_unique<WaterTerm<dim>>(setup, index);
  switch (setup.group.type.simple_layers[index])
  {
    case LayerModel::incoming:
      return std::make_unique<SimpleTerm<dim, IncomingLayer>>(setup, index);
    case LayerModel::alhc:
      return std::make_unique<SimpleTerm<dim, AlhcLayer>>(setup, index);
    case LayerModel::al2:
      return std::make_unique<SimpleTerm<dim, Al2Layer>>(setup, index);
    default:
      break;
  }
  throw std::logic_error("This layer is not of order 0.");
}

template std::unique_ptr<LayerTerm<1>> make_simple_term(const TermSetup<1> &, std::size_t);
template std::unique_ptr<LayerTerm<2>> make_simple_term(const TermSetup<2> &, std::size_t);
template std::unique_ptr<LayerTerm<3>> make_simple_term(const TermSetup<3> &, std::size_t);
} // namespace anechoic::collocation
