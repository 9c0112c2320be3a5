#include "mesh/box_faces.h"
#include "physics/acoustics/solvers.h"
#include "solvers/finite_difference/grid_fields.h"
#include "solvers/finite_difference/time_blocks.h"

#include <anechoic/sbp/space_time_strip.h>

namespace anechoic::acoustics
{
namespace
{
using namespace finite_difference;

StripSide strip_side(Condition condition)
{
  switch (condition)
  {
    case Condition::exact:
      return StripSide::exact;
    case Condition::wall:
      return StripSide::wall;
    case Condition::characteristic:
      return StripSide::characteristic;
    case Condition::no_slip:
    case Condition::prescribed:
    case Condition::penalized:
    case Condition::impedance:
    case Condition::level:
      break;
  }
  throw std::logic_error("SBP in time has no such condition.");
}

class StripSolver final : public GridFields<2>
{
public:
  explicit StripSolver(const SolverInput &input)
      : GridFields<2>(input, difference_grid(input.settings), {0, 1, 2}),
        keys(input.settings.discretization), in_time(input.settings),
        along(input.settings.mesh.periodic[0])
  {
    const Case &settings = input.settings;
    for (int side = 0; side < 2; ++side)
      sides[side] = strip_side(box_faces(settings)[2 * (1 - along) + side]->condition);
    const double spacing = 1. / std::max(box_cells(settings, 0) / blocks[0].axis(0).length(),
                                         box_cells(settings, 1) / blocks[0].axis(1).length());
    const double crossing =
        spacing / (medium.sound_speed() +
                   std::max(std::abs(medium.mean_flow()[0]), std::abs(medium.mean_flow()[1])));
    const double n_levels = in_time.describe(crossing, totals);
    totals.needs_equal_steps = "SBP in time";
    totals.bytes = sizeof(double) * static_cast<double>(state.size()) *
                   (is_one_block() ? n_levels + 2 : n_levels * 18. * keys.order);
  }

  void step(double /*time*/, double time_step) override
  {
    if (!strip)
      make_strip(step_length = time_step);
    if (level == 0 || !is_one_block())
      strip->advance();
    level = is_one_block() ? level + 1 : *keys.time_nodes - 1;
    const SpaceTimeStrip::Fields fields = strip->state(static_cast<int>(level));
    for_each_value([&](std::size_t own, std::size_t in_strip) { state[own] = fields[in_strip]; });
  }

  /// One block has solved the whole run in its first step, and is solved again.
  void transfer_state(StateArchive &archive) override
  {
    double block_end = in_time.end_time;
    std::vector<double> history =
        strip && !is_one_block() ? strip->history() : std::vector<double>();
    archive.common(
        [&](Record &record)
        {
          record(block_end);
          record(step_length);
          record(level);
          record(history);
        });
    if (archive.is_loading() && level > 0)
    {
      in_time.require_end(block_end);
      make_strip(step_length);
      is_one_block() ? strip->advance() : strip->set_history(history);
    }
    GridFields<2>::transfer_state(archive);
  }

private:
  bool is_one_block() const { return in_time.is_one_block(); }

  /// The strip has its periodic axis first.
  template <typename Visit>
  void for_each_value(const Visit &visit) const
  {
    const SbpGrid &grid = blocks[0];
    std::size_t in_strip = 0;
    for (const int field : {along, 1 - along, 2})
      for (int j = 0; j < grid.axis(1 - along).size(); ++j)
        for (int i = 0; i < grid.axis(along).size(); ++i)
          visit(offset(field) + i * grid.stride(along) + j * grid.stride(1 - along), in_strip++);
  }

  void make_strip(double time_step)
  {
    SpaceTimeStrip::Fields fields(state.size());
    for_each_value([&](std::size_t own, std::size_t in_strip) { fields[in_strip] = state[own]; });
    strip.emplace(LinearAcoustics<2>(medium.sound_speed(), 1,
                                     {{medium.mean_flow()[along], medium.mean_flow()[1 - along]}}),
                  SpaceTimeStrip::Operators{blocks[0].axis(along), blocks[0].axis(1 - along),
                                            in_time.operator_for(time_step)},
                  sides, fields, keys.penalty_form.value_or(PenaltyForm::flux));
  }

  DiscretizationSettings keys;
  TimeBlocks in_time;
  int along;
  std::array<StripSide, 2> sides{};
  std::optional<SpaceTimeStrip> strip;
  double step_length = 0;
  std::int64_t level = 0;
};
} // namespace

std::unique_ptr<Solver> make_strip_solver(const SolverInput &input)
{
  return make_on_box(input, make_started<StripSolver>);
}
} // namespace anechoic::acoustics
