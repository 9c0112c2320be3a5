#include "physics/wave/solvers.h"
#include "solvers/finite_difference/semi_discrete_solver.h"

namespace anechoic::wave_equation
{
namespace
{
using namespace finite_difference;

template <int dim>
class WaveSolver final : public SemiDiscreteSolver<dim>
{
  using Base = SemiDiscreteSolver<dim>;
  using Base::faces, Base::grid, Base::medium;

public:
  explicit WaveSolver(const SolverInput &input) : Base(input, {}, true)
  {
    const std::string &formula = input.settings.own.get<WaveSettings>().initial_rate;
    const Expression rate(formula.empty() ? "0" : formula,
                          input.settings.place("Initial state/Pressure rate"));
    for (std::size_t node = 0; node < grid.size(); ++node)
      this->state[grid.size() + node] = rate.finite_value(this->position(node), 0);
    for (int face = 0; face < 2 * dim; ++face)
      is_wall[face] = faces[face] && faces[face]->condition == Condition::wall;
    this->allow_sbp_in_time(input.settings,
                            [this] { return wave_matrix(grid, medium.sound_speed(), is_wall); });
  }

  double energy() const override
  {
    return wave_energy(grid, medium.sound_speed(), this->state.data());
  }

private:
  double excess_damping(int /*face*/) const override { return 1; }

  /// A constant has no energy in the wave equation, but its rounding errors do.
  double rounding_noise() const override
  {
    return 1e-10 * std::abs(this->state[0]) / this->totals.automatic_time_step;
  }

  /// A wave f that enters along the normal has df/dt + c df/dn = 2 df/dt.
  void add_rates(double time, double /*middle_of_step*/, const double *q, double *rates) override
  {
    for (int number = 0; number < 2 * dim; ++number)
    {
      data[number].clear();
      const double moment = 0.01 / (grid.lift(number) * medium.sound_speed());
      // Before t = 0 an expression may mean nothing, so the difference looks ahead.
      constexpr std::array<double, 4> stencil{-11. / 6, 3, -1.5, 1. / 3};
      for (std::size_t i = 0; faces[number] && i < faces[number]->positions.size(); ++i)
      {
        double &value = data[number].emplace_back();
        for (int k = 0; k < 4; ++k)
          value +=
              2 * stencil[k] / moment * faces.incoming(*faces[number], i, time + k * moment)[dim];
        faces.monitor.observe(value, faces[number]->wave.place(), faces[number]->positions[i],
                              time);
      }
    }
    add_wave_rates(grid, medium.sound_speed(), q, is_wall, data, rates);
  }

  std::array<bool, 6> is_wall{};
  OnFaces<double> data;
};
} // namespace

std::unique_ptr<Solver> make_difference_solver(const SolverInput &input)
{
  return make_semi_discrete<WaveSolver>(input);
}
} // namespace anechoic::wave_equation
