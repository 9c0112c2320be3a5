#include "output/observer.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
/// Reports the height that the incoming wave of a tank loses, which the solver measures.
class HeightLoss final : public Observer
{
public:
  explicit HeightLoss(const ObservedRun &observed) : run(observed) {}

  void observe(const Solver &, const OutputTime &) override {}

  void summarize(Findings &findings) const override
  {
    const std::optional<double> &loss = run.facts.height_loss;
    if (!loss)
    {
      findings.text +=
          "wave loss  not measured, since the wave has broken or has hardly entered the tank\n";
      return;
    }
    findings.numbers["wave"] = {{"height_loss_per_wavelength", *loss}};
    findings.text += fmt::format("wave loss  {:.1f} % of the height in each wavelength\n",
                                 std::round(1000 * *loss) / 10 + 0.);
  }

private:
  ObservedRun run;
};

bool makes_waves_in_tank(const Case &settings)
{
  return settings.equation->has_vertical_axis &&
         std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                     std::mem_fn(&BoundarySettings::has_incoming_wave));
}

const bool has_height_loss = register_output<HeightLoss>("wave loss", makes_waves_in_tank);
} // namespace
} // namespace anechoic::wave_tank
