#include "input/formula_terms.h"
#include "physics/compressible/collocation/gas_step_limit.h"
#include "physics/compressible/collocation/shock_watch.h"
#include "physics/compressible/collocation/steady_forcing.h"
#include "physics/compressible/collocation/viscous_fluxes.h"
#include "physics/compressible/solvers.h"
#include "solvers/collocation/discretization.h"
#include "solvers/collocation/time_step.h"
#include "solvers/divergence.h"
#include "solvers/flow_gradients.h"
#include "solvers/nodal_sources.h"

namespace anechoic::compressible
{
namespace
{
using namespace collocation;

/// The largest change from the mean flow that the boundaries impose, as far as a sample shows.
template <int dim>
double largest_given_speed(const SurveyArea &area, const Case &settings)
{
  double largest = 0;
  for (std::size_t index = 0; index < area.boundary_points.size(); ++index)
  {
    const BoundarySettings &boundary = settings.boundaries[index];
    const std::vector<std::string> formulas = boundary.incoming.formulas();
    if (!boundary.has_incoming_wave() || std::any_of(formulas.begin(), formulas.end(), is_random))
      continue;
    const IncomingWave<dim> wave(boundary, settings);
    for (const SmallVector<3> &point : area.boundary_points[index])
      for (int i = 0; i < 34; ++i)
      {
        SmallVector<dim> x;
        std::copy_n(point.entries.begin(), dim, x.entries.begin());
        const AcousticState<dim> state =
            wave(x, unit_vector<dim>(0), 0, settings.end_time * std::fmod(i * 0.6180339887, 1));
        if (const double speed = norm(state) / std::sqrt(2); std::isfinite(speed))
          largest = std::max(largest, speed);
      }
  }
  return largest;
}

template <int dim>
class GasSolver final : public Discretization<GasKernel<dim>>
{
  using Base = Discretization<GasKernel<dim>>;
  using Base::communicator, Base::equations, Base::kernel, Base::layout, Base::stepper,
      Base::totals;

public:
  GasSolver(const SolverInput &input, Domain<dim> domain)
      : Base(input, std::move(domain)), gas(kernel.gas), settings(input.settings),
        limit(layout, settings)
  {
    *kernel.outflows = layout.mesh.plan.outflows;
    if (gas.viscosity > 0)
    {
      viscous.emplace(kernel, layout, stepper->faces(), settings, communicator);
      stepper->before_each_sweep([this](const Pack *vector) { viscous->update(vector); });
      totals.bytes +=
          communicator.sum(static_cast<double>(dim * stepper->faces().n_packs * sizeof(Pack)));
    }
    if (!layout.mesh.plan.profiles.empty())
      hold_profiles(kernel, layout, *stepper);
    const double largest_wave = start();
    warn_of_lost_sources(layout.mesh, input);

    // The flow speeds up as it passes a body. Each gain that this misses doubles the steps.
    const double given = largest_given_speed<dim>(layout.mesh.plan.outline.area, settings);
    const bool starts_uniform = settings.initial_state.velocity.empty();
    const double extra_speed = 0.01 * gas.c +
                               (has_walls() && starts_uniform ? 0.5 * norm(gas.flow) : 0) +
                               1.5 * (largest_wave + given);
    shocks.emplace(layout, settings, communicator,
                   has_walls() ? std::max(norm(gas.flow), given) / gas.c : 0);
    totals.automatic_time_step = 1 / communicator.max(limit.rate(stepper->packs(), extra_speed));
    rate = communicator.max(limit.rate(stepper->packs()));
    totals.step_limit = describe_step_limit<dim>(
        layout, [&](int) { return equations; }, input);
    if (communicator.max(limit.viscous_rate()) > 0.5 * rate)
      totals.step_limit = "the Viscosity, in " + totals.step_limit;
    totals.balance_names = {"mean_pressure", "mass"};
    totals.divides_steps = true;
  }

  void step(double time, double time_step) override
  {
    for (double remaining = time_step; remaining > 0;)
    {
      // The estimate has a margin of a tenth.
      const double parts = std::ceil(0.95 * remaining * rate);
      const double length = remaining / parts;
      stepper->step(time + time_step - remaining, length);
      remaining -= length;
      totals.extra_steps += parts > 1 ? 1 : 0;
      rate = communicator.max(limit.rate(stepper->packs()));
      if (!(rate * totals.automatic_time_step < 100))
        stop_at_vacuum(time + time_step - remaining);
      if (const auto warning = shocks->after_step(stepper->packs(), time + time_step - remaining))
        totals.late_warnings.push_back(*warning);
    }
  }

  void transfer_state(StateArchive &archive) override
  {
    Base::transfer_state(archive);
    rate = communicator.max(limit.rate(stepper->packs()));
  }

  /// Each step has checked that.
  void require_bounded(double /*time*/) const override {}

  double energy() const override { return equations.density() / 2 * integrals()[0]; }

  std::vector<double> balances() const override
  {
    const std::vector<double> sums = integrals();
    return {sums[3] > 0 ? equations.impedance() * sums[1] / sums[3] : 0,
            equations.density() * sums[2]};
  }

  /// With the pressure that the upwind flux puts on a wall.
  std::vector<double> forces() const override
  {
    const std::vector<std::string> &bodies = *settings.output.forces;
    const auto body_at = [&](int boundary)
    {
      return boundary == no_boundary
                 ? bodies.end()
                 : std::find(bodies.begin(), bodies.end(), settings.boundaries[boundary].name);
    };
    std::vector<double> sums(dim * bodies.size());
    for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
    {
      const LocalCell<dim> &local = layout.mesh.cells[cell];
      if (local.in_layer() || std::all_of(local.neighbours.begin(), local.neighbours.end(),
                                          [&](const Neighbour &neighbour)
                                          { return body_at(neighbour.boundary) == bodies.end(); }))
        continue;
      const CellFields fields = Base::fields_of(cell);
      for (const BoundaryNode &at : boundary_nodes(fields, settings))
        for (int d = 0; d < dim && body_at(at.boundary) != bodies.end(); ++d)
        {
          const bool is_wall =
              settings.boundaries[at.boundary].is_one_of({Condition::wall, Condition::no_slip});
          const double pressure =
              fields.scalar[at.node] +
              (is_wall ? equations.impedance() * dot(fields.velocity[at.node], at.normal) : 0);
          sums[dim * (body_at(at.boundary) - bodies.begin()) + d] +=
              at.area * (pressure * at.normal[d] + at.friction[d]);
        }
    }
    return sums.empty() ? sums : communicator.sum(sums);
  }

private:
  bool has_walls() const
  {
    return std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                       [](const BoundarySettings &boundary) {
                         return boundary.is_one_of({Condition::wall, Condition::no_slip});
                       });
  }

  /// Sets the initial state, and returns the largest speed that its pressure can set in motion.
  double start()
  {
    const FieldFunction<dim> initial = initial_state_of<dim>(settings);
    const Place place = settings.place("Initial state/Density");
    std::optional<Expression> density;
    if (const std::string &formula = settings.own.get<GasSettings>().initial_density;
        !formula.empty())
      density.emplace(formula, place);
    double largest = 0;
    this->set_initial_state(
        [&](const SmallVector<dim> &x, const std::array<double, 1> &fade,
            const LocalCell<dim> &cell)
        {
          const AcousticState<dim> given = initial.initial_value(x);
          Primitive<dim> w{{}, given[dim], 0};
          for (int d = 0; d < dim && initial.has_velocity(); ++d)
            w.velocity[d] = given[d] - gas.flow[d];
          // A difference from a profile would fill the whole stretched length of its layer.
          if (const SteadyProfile<dim> *const profile = layout.mesh.plan.profile_in(cell.layers))
          {
            const AcousticState<dim> steady = profile->at(x);
            const double share = layout.mesh.plan.fade_at({profile->layer}, x).weight;
            for (int d = 0; d < dim; ++d)
              w.velocity[d] = steady[d] + share * (w.velocity[d] - steady[d]);
            w.pressure =
                steady[dim] +
                (settings.initial_state.pressure.empty() ? 0 : share * (w.pressure - steady[dim]));
          }
          if (!(gas.pressure_ratio(w.pressure, 1.) > 0))
            throw input_error(
                settings.place("Initial state/Pressure"),
                fmt::format("is {:.4g} at {}, which makes the absolute pressure negative. It is a "
                            "gauge pressure, and must stay above {:.4g}. Check Medium/Sound speed "
                            "and Density.",
                            equations.pressure(given), point_text(x),
                            -equations.impedance() * gas.c / gas.gamma));
          w.excess = density ? gas.c * (density->finite_value(x, 0) / equations.density() - 1)
                             : gas.isentropic_excess(w.pressure, fade[0]);
          if (!(gas.density(w.excess, 1.) > 0) && density)
            throw input_error(
                place,
                fmt::format("is not positive at {}. Give the whole density, and not its change.",
                            point_text(x)));
          largest = std::max(largest, std::abs(w.pressure) / 2);
          return gas.conserved(w, fade[0]);
        });
    return communicator.max(largest);
  }

  CellFields fields_of(int cell) const override
  {
    CellFields fields = Base::fields_of(cell);
    std::vector<double> &densities = fields.extras.emplace_back(layout.n_nodes);
    for (int node = 0; node < layout.n_nodes; ++node)
      densities[node] =
          equations.density() * gas.density(gas.primitive(this->state(cell, node), 1.).excess, 1.);
    return fields;
  }

  /// Over the region: twice the energy of the deviation, P, the density, and 1.
  std::vector<double> integrals() const
  {
    return communicator.sum(this->norms->template integrals<GasKernel<dim>, 4>(
        stepper->packs(), false,
        [&](const SmallVector<dim + 2, Pack> &q, const auto &)
        {
          const Pack one = Pack{} + 1;
          const Primitive<dim, Pack> w = gas.primitive(q, one);
          return SmallVector<4, Pack>{{dot(w.velocity, q) + w.pressure * w.pressure, w.pressure,
                                       gas.density(w.excess, one), one}};
        }));
  }

  [[noreturn]] void stop_at_vacuum(double time) const
  {
    communicator.agree([&] { stepper->require_finite_data(); });
    // Such a node spoils its neighbours within the step, so the place is good to a few cells.
    const auto [place, is_in_layer] = this->worst_node(
        [&](const SmallVector<dim + 2> &q, const std::array<double, 1> &fade)
        {
          const Primitive<dim> w = gas.primitive(q, fade[0]);
          return std::isnan(w.pressure) ? 0
                                        : -std::min(gas.density(w.excess, fade[0]),
                                                    gas.pressure_ratio(w.pressure, fade[0]));
        });
    throw Error(
        ExitStatus::diverged,
        fmt::format(
            "the absolute pressure or the density became negative at t = {:g} near {}{}. {} {}",
            time, point_text(place), is_in_layer ? ", in a layer" : "", scope_of_solver,
            is_in_layer
                ? "If a vortex is leaving there, give its Vortex radius; otherwise raise the "
                  "layer's Cells or Frequency shift."
                : "If the flow should have none, refine the mesh there or start more gently."));
  }

  Gas<dim> gas;
  const Case settings;
  GasStepLimit<dim> limit;
  std::optional<ShockWatch<dim>> shocks;
  std::optional<ViscousFluxes<dim>> viscous;
  double rate = 0;
};
} // namespace

template <int dim>
std::unique_ptr<Solver> make_collocation_solver(const SolverInput &input, Domain<dim> domain)
{
  return std::make_unique<GasSolver<dim>>(input, std::move(domain));
}

ANECHOIC_IN_EACH_DIMENSION(make_collocation_solver);
} // namespace anechoic::compressible
