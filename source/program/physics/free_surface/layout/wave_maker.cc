#include "physics/free_surface/layout/wave_maker.h"

#include "input/incoming_record.h"

#include <anechoic/equations/irregular_waves.h>
#include <anechoic/equations/steep_waves.h>

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
/// Linear theory makes a regular wave as long as its bound harmonic is less than this share of it.
constexpr double linear_harmonic = 0.025;

/// The wall behind the layer would pile a wave up to twice its height, so the wave fades before it.
WaveMaker::Motion faded(const WaveMaker::Motion &motion, double width)
{
  constexpr double part = 1. / 8;
  return [=](double x, double z, double time) -> LinearWaterWave::Motion
  {
    const double share = std::sin(M_PI / 2 * std::clamp((x / width + 1) / part, 0., 1.));
    const auto [head, forward, upward] = motion(x, z, time);
    return {share * head, share * forward, share * upward};
  };
}

class WavePlanner
{
public:
  WavePlanner(BoundarySettings &planned, const MakerSite &water, const Case &case_settings,
              Warnings &all_warnings)
      : boundary(planned), incoming(boundary.incoming), site(water), settings(case_settings),
        gravity(water_of(settings).gravity), warnings(all_warnings)
  {
  }

  WaveMaker regular() const
  {
    const double period = *incoming.period;
    const double amplitude = *incoming.amplitude;
    const LinearWaterWave linear = carried(period, "Incoming period");
    if (std::abs(amplitude) > linear.breaking_amplitude())
      throw input_error(place("Incoming amplitude"),
                        fmt::format("this wave breaks from an amplitude of {:.3g}, so no wave "
                                    "maker can make it. Lower the amplitude.",
                                    linear.breaking_amplitude()));
    const double kh = linear.wave_number() * site.depth;
    const double harmonic = linear.wave_number() * std::abs(amplitude) *
                            (3 / std::pow(std::tanh(kh), 3) - 1 / std::tanh(kh)) / 4;
    incoming.theory = incoming.theory.value_or(
        harmonic < linear_harmonic ? WaveTheory::linear : WaveTheory::stream_function);
    const double size = std::abs(amplitude);
    WaveMaker maker{{}, "a linear wave", 3 * period, period, size, size, {}};
    if (incoming.theory == WaveTheory::linear || amplitude == 0)
      // The motion grows exponentially with height. No crest reaches 1 / k; above that is only air.
      maker.motion_in = at_any_width(
          [=, flow = site.current](double x, double z, double time) {
            return linear.motion(amplitude, x - flow * time, std::min(z, 1 / linear.wave_number()),
                                 time);
          });
    else if (incoming.theory == WaveTheory::second_order)
    {
      refuse_if(harmonic > 0.25, place("Incoming theory"),
                "this wave is too long and high for second order, which would give it a second "
                "crest in each trough. Use stream function.");
      maker.name = "a wave of second order";
      maker.crest *= 1 + harmonic;
      maker.motion_in = irregular({period, {0, {0, amplitude}}});
    }
    else
    {
      const StreamFunctionWave wave = solved(
          [&] { return StreamFunctionWave(2 * size, period, site.depth, site.current, gravity); });
      maker.name = "a stream-function wave";
      // The leading wave of a train outgrows the others, and would break after a quick start.
      maker.ramp_time += 20 * std::max(size / linear.breaking_amplitude() - 0.45, 0.) * period;
      maker.crest = wave.elevation(0, 0);
      maker.trough = 2 * size - maker.crest;
      maker.motion_in = at_any_width(
          [wave, delay = std::copysign(period / 4, amplitude)](double x, double z, double time)
          { return wave.motion(x, z, time - delay); });
    }
    return maker;
  }

  WaveMaker solitary() const
  {
    const double height = *incoming.amplitude;
    refuse_if(
        !(height > 0 && height <= 0.7 * site.depth), place("Incoming amplitude"),
        fmt::format("the crest of a solitary wave must lie between 0 and {:.3g}, which is 0.7 "
                    "times the depth. Change it.",
                    0.7 * site.depth));
    const SolitaryWave wave =
        solved([&] { return SolitaryWave(height, site.depth, site.current, gravity); });
    const auto similar =
        LinearWaterWave::with_wave_number(2 * M_PI / wave.length(), site.depth, gravity);
    // The crest starts behind the layer.
    const auto arrival = [wave](double width)
    { return (width + wave.length() / 2) / wave.speed(); };
    return {[=](double width) -> WaveMaker::Motion
            {
              return [wave, delay = arrival(width)](double x, double z, double time)
              { return wave.motion(x, z, time - delay); };
            },
            "a solitary wave",
            0,
            wave.length() / (similar.phase_speed() + site.current),
            height,
            0.1 * height,
            arrival};
  }

  WaveMaker sea() const
  {
    incoming.theory = incoming.theory.value_or(WaveTheory::second_order);
    const JonswapSpectrum spectrum = spectrum_of(incoming);
    const double period = spectrum.peak_period;
    const LinearWaterWave peak = carried(period, "Incoming period");
    if (spectrum.significant_height > peak.breaking_amplitude())
      throw input_error(place("Incoming height"),
                        fmt::format("the highest waves of this sea break from a significant height "
                                    "of {:.3g} on, so no wave maker can make it. Lower the height.",
                                    peak.breaking_amplitude()));
    const WaveTrain train = spectrum.waves(*incoming.repeat_time, *incoming.seed);
    warn_of_blocked_share(train);
    // Rayleigh's distribution gives the highest crest, and second order a fifth more.
    const double trough =
        spectrum.significant_height *
        std::sqrt(std::log(std::max(10 * *incoming.repeat_time / period, 100.)) / 8);
    return {irregular(train), "a JONSWAP sea", 3 * period, period, 1.2 * trough, trough, {}};
  }

  WaveMaker record() const
  {
    incoming.theory = WaveTheory::linear;
    // The mesh has four nodes in the shortest wave that is kept.
    const auto shortest =
        LinearWaterWave::with_wave_number(M_PI / site.cell_size, site.depth, gravity);
    const double highest =
        std::max(shortest.phase_speed() + site.current, shortest.phase_speed() / 4) /
        shortest.wavelength();
    const double interval = 0.1 / highest;
    // A wave is in the layer before it passes the entrance, so the record is needed past the end.
    const std::function<double(double)> signal = incoming_record(boundary, settings);
    const double lead = 0.1 * settings.end_time + 40 / highest;
    const auto series_about = [&](double level)
    {
      std::vector<double> values(
          static_cast<std::size_t>((settings.end_time + 3 * lead) / interval));
      for (std::size_t i = 0; i < values.size(); ++i)
      {
        const double time = static_cast<double>(i) * interval - lead;
        const double outside = std::clamp(
            std::max(-time * highest / 4, (time - settings.end_time) / lead - 1), 0., 1.);
        values[i] =
            (signal(std::max(time, 0.)) - level) * std::pow(std::cos(M_PI / 2 * outside), 2);
      }
      return waves_of_record(values, interval, highest, -lead);
    };
    std::vector<double> sorted;
    for (int i = 0; i * interval < settings.end_time + lead; ++i)
      sorted.push_back(signal(i * interval));
    std::sort(sorted.begin(), sorted.end());
    const double level = sorted[sorted.size() / 2];
    refuse_if(sorted.front() == sorted.back(), place("Incoming file"),
              "the record is level throughout the run. Check Incoming start and Incoming column.");
    if (std::abs(level) > 0.15 * (sorted.back() - sorted.front()))
      warnings.add(
          place("Incoming file"),
          fmt::format("the record lies around {:.3g}, so it will move the mean level of the "
                      "tank. If that value stands for still water, add it to the Incoming level.",
                      level));

    // An offset would pass for a very long wave.
    const WaveTrain waves = series_about(level);
    std::array<double, 2> moments{};
    for (std::size_t j = 1; j < waves.amplitudes.size(); ++j)
    {
      moments[0] += std::norm(waves.amplitudes[j]);
      moments[1] += std::norm(waves.amplitudes[j]) * waves.frequency(j);
    }
    const WaveTrain train = series_about(0);
    WaveMaker maker{{},
                    "a record",
                    0,
                    boundary.design_period.value_or(moments[0] / moments[1]),
                    std::max(sorted.back(), 0.),
                    std::max(-sorted.front(), 0.),
                    {}};
    maker.ramp_time = maker.period;
    maker.motion_in = irregular(train);
    const LinearWaterWave mean = carried(maker.period, "Incoming file");
    refuse_if(sorted.back() - sorted.front() > 2 * mean.breaking_amplitude(),
              place("Incoming file"),
              fmt::format("the record spans {:.3g} to {:.3g}, and such waves break. Check Incoming "
                          "scale and Incoming level.",
                          sorted.front(), sorted.back()));
    warn_of_blocked_share(train);
    warn_of_early_waves(signal, maker.period, interval);
    return maker;
  }

private:
  Place place(const std::string &key) const { return settings.place(boundary, key); }

  LinearWaterWave carried(double period, const std::string &key) const
  {
    if (const auto wave = LinearWaterWave::on_current(period, site.depth, site.current, gravity))
      return *wave;
    throw input_error(place(key), fmt::format("the current of {:.3g} blocks a wave with the period "
                                              "{:.3g}. Lengthen the wave, or slow the current.",
                                              -site.current, period));
  }

  template <typename Solve>
  std::invoke_result_t<Solve> solved(const Solve &solve) const
  {
    try
    {
      return solve();
    }
    catch (const std::invalid_argument &)
    {
      throw input_error(place("Incoming amplitude"),
                        "this wave is so near breaking that it has no steady form. Lower the "
                        "amplitude, or set Incoming theory = linear for a wave that is to break.");
    }
  }

  static std::function<WaveMaker::Motion(double)> at_any_width(const WaveMaker::Motion &motion)
  {
    return [motion](double) { return motion; };
  }

  std::function<WaveMaker::Motion(double)> irregular(const WaveTrain &train) const
  {
    const IrregularWaveOptions options{
        site.depth, {}, incoming.theory == WaveTheory::second_order, site.current, gravity};
    return [train, options](double width) -> WaveMaker::Motion
    {
      IrregularWaveOptions in_layer = options;
      in_layer.range = {-width, 0};
      return [wave = IrregularWave(train, in_layer)](double x, double z, double time)
      { return wave.motion(x, z, time); };
    };
  }

  void warn_of_blocked_share(WaveTrain train) const
  {
    const double whole = train.significant_height();
    for (std::size_t j = 1; j < train.amplitudes.size(); ++j)
      if (!LinearWaterWave::on_current(1 / train.frequency(j), site.depth, site.current, gravity))
        train.amplitudes[j] = 0;
    if (const double left = train.significant_height() / whole; left < 0.97)
      warnings.add(settings.place("Medium/Mean flow"),
                   fmt::format("the current blocks the short waves of '{}', which leaves {:.0f} % "
                               "of their significant height. Slow it, or allow for that loss.",
                               boundary.name, 100 * left));
  }

  void warn_of_early_waves(const std::function<double(double)> &signal, double period,
                           double interval) const
  {
    std::array<double, 2> energies{};
    for (int i = 0; i * interval < settings.end_time; ++i)
      energies[i * interval < period ? 0 : 1] += std::pow(signal(i * interval), 2);
    if (energies[0] > 0.25 * energies[1] && settings.end_time > 2 * period)
      warnings.add(place("Incoming file"),
                   fmt::format("{:.0f} % of the record's energy comes before t = {:.3g}, while the "
                               "wave maker is still starting, and will be too low. Begin the "
                               "record with still water for twice that time.",
                               100 * energies[0] / (energies[0] + energies[1]), period));
  }

  BoundarySettings &boundary;
  IncomingSettings &incoming;
  MakerSite site;
  const Case &settings;
  double gravity;
  Warnings &warnings;
};
} // namespace

WaveMaker plan_wave(BoundarySettings &boundary, const MakerSite &site, const Case &settings,
                    Warnings &warnings)
{
  const WavePlanner planner(boundary, site, settings, warnings);
  const IncomingSettings &incoming = boundary.incoming;
  WaveMaker maker = incoming.has_spectrum()  ? planner.sea()
                    : incoming.is_solitary() ? planner.solitary()
                    : incoming.is_tone()     ? planner.regular()
                                             : planner.record();
  if (!incoming.is_tone() || incoming.theory != WaveTheory::linear)
    maker.motion_in = [whole = maker.motion_in](double width)
    { return faded(whole(width), width); };
  return maker;
}
} // namespace anechoic::wave_tank
