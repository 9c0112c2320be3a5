#include "commands/echo_gauge.h"

#include "commands/node_pairing.h"
#include "solvers/entrance.h"

#include <numeric>

namespace anechoic
{
namespace
{
Points<3> keys_of(const Entrance &entrance)
{
  Points<3> keys;
  for (const Entrance::Node &node : entrance.nodes())
    keys.push_back(node.key);
  return keys;
}

/// The echo has the energy that the entrance has put in and that has not left yet. As in Sabine's
/// theory of rooms, it leaves in the time that it takes to run the region's mean free path.
class ShadowGauge final : public EchoGauge
{
public:
  ShadowGauge(Solver &solver, Solver &shadow_solver, const Case &settings,
              const Communicator &ranks)
      : communicator(ranks), real(*solver.open_entrance()), shadow(*shadow_solver.open_entrance()),
        pairing(keys_of(shadow), keys_of(real), communicator),
        energies(shadow_solver.facts().outline.sides.size()), leak_rates(energies.size())
  {
    std::vector<double> areas(energies.size());
    for (const Entrance::Node &node : shadow.nodes())
    {
      areas[node.side] += node.area;
      leak_rates[node.side] += node.area * node.entering_speed;
    }
    areas = communicator.sum(areas);
    leak_rates = communicator.sum(leak_rates);
    const std::vector<double> region = communicator.sum(real.region_integrals());
    const double free_path =
        std::array{2., M_PI, 4.}[settings.mesh.is_axisymmetric ? 2 : settings.dimension - 1] *
        region[0] / std::accumulate(areas.begin(), areas.end(), 0.);
    for (std::size_t side = 0; side < areas.size(); ++side)
      leak_rates[side] /= areas[side] > 0 ? areas[side] * free_path : 1;
    largest = {region[1], 0, energies};
  }

  void follow(const RunRecord &record) override
  {
    for (RecordedStep &step : real.take_steps())
    {
      step.values = pairing.fetch(step.values, real.values_per_node());
      const std::vector<Entrance::Difference> differences = shadow.follow(step);
      std::vector<double> powers(2 * energies.size());
      for (std::size_t i = 0; i < differences.size(); ++i)
      {
        const Entrance::Node &node = shadow.nodes()[i];
        const double weight = 2 * scalar_share * node.area * node.entering_speed;
        powers[2 * node.side] += weight * std::pow(differences[i].whole, 2);
        powers[2 * node.side + 1] += weight * std::pow(differences[i].of_sound, 2);
      }
      powers = communicator.sum(powers);
      for (std::size_t side = 0; side < energies.size(); ++side)
      {
        energies[side] = energies[side] * std::exp(-leak_rates[side] * step.length) +
                         std::min(powers[2 * side], powers[2 * side + 1]) * step.length;
        largest.by_side[side] = std::max(largest.by_side[side], energies[side]);
      }
      // This order keeps a NaN.
      largest.of_echo =
          std::max(std::accumulate(energies.begin(), energies.end(), 0.), largest.of_echo);
    }
    if (record.steps % steps_between_norms == 0)
      largest = largest_squares();
  }

  Squares largest_squares() const override
  {
    Squares now = largest;
    now.of_waves = std::max(now.of_waves, communicator.sum(real.region_integrals()[1]));
    return now;
  }

  void transfer_state(StateArchive &archive) override
  {
    archive.common(
        [&](Record &record)
        {
          record(largest.of_waves);
          record(largest.of_echo);
          for (std::size_t side = 0; side < energies.size(); ++side)
          {
            record(energies[side]);
            record(largest.by_side[side]);
          }
        });
    shadow.transfer_state(archive);
  }

private:
  static constexpr int steps_between_norms = 4;
  /// The scalar holds half the energy of a travelling wave, and up to all of it where echoes cross.
  static constexpr double scalar_share = 0.75;

  Communicator communicator;
  Entrance &real;
  Entrance &shadow;
  NodePairing pairing;
  std::vector<double> energies; ///< Of each side's echo.
  std::vector<double> leak_rates;
  Squares largest;
};
} // namespace

std::unique_ptr<EchoGauge> make_shadow_gauge(Solver &solver, Solver &shadow, const Case &settings,
                                             const Communicator &communicator)
{
  return std::make_unique<ShadowGauge>(solver, shadow, settings, communicator);
}
} // namespace anechoic
