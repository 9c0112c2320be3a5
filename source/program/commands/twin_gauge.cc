#include "commands/echo_gauge.h"

#include "commands/paired_fields.h"

#include <numeric>

namespace anechoic
{
namespace
{
/// The echo is the difference between the two solutions. The sides share it as they share the part
/// of that difference that runs into the region.
class TwinGauge final : public EchoGauge
{
public:
  TwinGauge(const Solver &solver, Solver &twin_solver, const Case &settings,
            const Communicator &ranks)
      : communicator(ranks), twin(twin_solver), fields(solver, twin, settings, communicator),
        impedance(small_waves_of<1>(settings).impedance()),
        steps_between_looks(solver.facts().is_implicit ? 3 : 8)
  {
    for (const SideFacts &side : twin.facts().outline.sides)
    {
      double nearest = never;
      for (const SmallVector<3> &x : fields.points)
        nearest = std::min(nearest, side.view.distance(x));
      nearest = communicator.min(nearest);
      std::vector<NodeOnSide> &nodes = sides.emplace_back();
      for (std::size_t node = 0; node < fields.points.size(); ++node)
        if (const SmallVector<3> &x = fields.points[node];
            side.view.distance(x) <= nearest + 0.01 * side.cell_size)
          nodes.push_back({node, side.view.normal_near(x)});
    }
    entered.resize(sides.size());
    look(largest, entered);
  }

  void follow(const RunRecord &record) override
  {
    twin.step(record.step_start, record.step_length);
    if (record.steps % steps_between_looks == 0)
      look(largest, entered);
  }

  Squares largest_squares() const override
  {
    Squares now = largest;
    now.by_side = entered;
    look(now, now.by_side);
    const double total = std::accumulate(now.by_side.begin(), now.by_side.end(), 0.);
    for (double &square : now.by_side)
      square *= total > 0 ? now.of_echo / total : 0;
    return now;
  }

  void transfer_state(StateArchive &archive) override
  {
    archive.common(
        [&](Record &record)
        {
          record(largest.of_waves);
          record(largest.of_echo);
          for (double &sum : entered)
            record(sum);
        });
  }

private:
  struct NodeOnSide
  {
    std::size_t number;
    SmallVector<3> normal;
  };

  void look(Squares &peaks, std::vector<double> &sums_by_side) const
  {
    const std::vector<double> own = fields.values();
    const std::vector<double> better = fields.reference_values();
    const auto difference = [&](std::size_t node, int field)
    { return own[node * fields.n_fields + field] - better[node * fields.n_fields + field]; };
    std::vector<double> sums(sides.size() + 2);
    for (std::size_t side = 0; side < sides.size(); ++side)
      for (const auto &[node, normal] : sides[side])
      {
        double entering = difference(node, 0) / impedance;
        for (int field = 1; field < fields.n_fields; ++field)
          entering -= normal[field - 1] * difference(node, field);
        sums[side] += fields.weights[node] * entering * entering;
      }
    for (std::size_t node = 0; node < fields.weights.size(); ++node)
    {
      sums.end()[-2] +=
          fields.weights[node] * std::pow(better[node * fields.n_fields] / impedance, 2);
      sums.back() += fields.weights[node] * std::pow(difference(node, 0) / impedance, 2);
    }
    sums = communicator.sum(sums);
    for (std::size_t side = 0; side < sides.size(); ++side)
      sums_by_side[side] += sums[side];
    peaks.of_waves = std::max(peaks.of_waves, sums.end()[-2]);
    // This order keeps a NaN.
    peaks.of_echo = std::max(sums.back(), peaks.of_echo);
  }

  Communicator communicator;
  Solver &twin;
  PairedFields fields;
  double impedance;
  int steps_between_looks;
  std::vector<std::vector<NodeOnSide>> sides;
  std::vector<double> entered;
  Squares largest;
};
} // namespace

std::unique_ptr<EchoGauge> make_twin_gauge(const Solver &solver, Solver &twin, const Case &settings,
                                           const Communicator &communicator)
{
  return std::make_unique<TwinGauge>(solver, twin, settings, communicator);
}
} // namespace anechoic
