#include "input/topic_checks.h"

#include "input/formula_terms.h"
#include "input/keys.h"

namespace anechoic
{
namespace
{
std::vector<Key> sea_keys(Case & /*settings*/, BoundarySettings *boundary)
{
  using namespace formats;
  IncomingSettings &incoming = boundary->incoming;
  return {
      key("Incoming spectrum", incoming.spectrum,
          choice<WaveSpectrum>({{"none", WaveSpectrum::none}, {"jonswap", WaveSpectrum::jonswap}}),
          "The spectrum of an irregular sea, whose peak lies at the Incoming period."),
      key("Incoming height", incoming.height, optional(positive(), ""),
          "The significant height Hs of the Incoming spectrum, which is four times the rms."),
      key("Incoming peak enhancement", incoming.peak_enhancement,
          optional(number("a number from 1 to 20", [](double x) { return x >= 1 && x <= 20; })),
          "The factor gamma of the JONSWAP spectrum. Auto is 3.3."),
      key("Incoming seed", incoming.seed, optional(integer(0, 1'000'000'000)),
          "The seed for the random phases of the Incoming spectrum. Auto is 1."),
      key("Incoming repeat time", incoming.repeat_time, optional(positive()),
          "The time after which the sea of the Incoming spectrum repeats. Auto is the time from "
          "the Analysis start to the End time, but at least ten peak periods."),
      key("Incoming direction", incoming.direction,
          list(any_number(), ',', "an angle in degrees; in 3D perhaps a second, after a comma"),
          "The direction in which a tone, a spectrum or a signal in time travels, anticlockwise "
          "from the x axis. A second angle tilts it towards z. If it is not given, the wave enters "
          "each face along its normal."),
      key("Incoming spreading", incoming.spreading,
          optional(number("a number from 0 to 80", [](double x) { return x >= 0 && x <= 80; }), ""),
          "The standard deviation of the directions in an Incoming spectrum, in degrees; 0 if not "
          "given.")};
}

void complete_spectrum(const Case &settings, BoundarySettings &boundary)
{
  IncomingSettings &incoming = boundary.incoming;
  const auto place = [&](const std::string &key) { return settings.place(boundary, key); };
  if (!incoming.has_spectrum())
  {
    for (const auto &[key, is_set] :
         {std::pair{"Incoming height", incoming.height.has_value()},
          {"Incoming peak enhancement", incoming.peak_enhancement.has_value()},
          {"Incoming seed", incoming.seed.has_value()},
          {"Incoming repeat time", incoming.repeat_time.has_value()},
          {"Incoming spreading", incoming.spreading.has_value()}})
      refuse_if(is_set, place(key),
                "belongs to an irregular sea. Set Incoming spectrum = jonswap, or give a regular "
                "wave an Incoming amplitude of half its height.");
    return;
  }
  refuse_if(incoming.amplitude || !incoming.file.empty() || !incoming.empty(),
            place("Incoming spectrum"),
            "the incoming wave is given twice. A spectrum takes only an Incoming height and an "
            "Incoming period.");
  refuse_if(
      !incoming.height || !incoming.period, place("Incoming spectrum"),
      "needs a significant height and a peak period. Set Incoming height and Incoming period.");
  const double periods = incoming.repeat_time.value_or(10 * *incoming.period) / *incoming.period;
  refuse_if(periods < 2 || periods > 1e4, place("Incoming repeat time"),
            "must lie between 2 and 10000 peak periods. Change it, or leave it auto.");
  incoming.peak_enhancement = incoming.peak_enhancement.value_or(3.3);
  incoming.seed = incoming.seed.value_or(1);
}

void check_direction(const Case &settings, const BoundarySettings &boundary)
{
  const IncomingSettings &incoming = boundary.incoming;
  const Place place = settings.place(boundary, "Incoming direction");
  refuse_if(incoming.direction.size() > (settings.dimension == 3 ? 2U : 1U), place,
            "takes an angle in degrees, and not a vector. Write 30 for the direction (0.87, 0.5).");
  refuse_if(
      !boundary.has_incoming_wave(), place,
      "this boundary has no wave. Set Incoming amplitude and Incoming period, or remove this key.");
  refuse_if(!incoming.velocity.empty() || varies_in_space(incoming.scalar()), place,
            "the expressions of the wave give its direction already. Remove this key, or give the "
            "wave as a function of t alone, without its velocity.");
  refuse_if(!boundary.is_locally_open(), place,
            "a wave with a direction needs an open boundary. Use Condition = characteristic.");
  refuse_if((settings.dimension == 1 || settings.mesh.is_axisymmetric) &&
                std::fmod(incoming.direction[0], 180) != 0,
            place, "in 1D and in axisymmetry, a plane wave runs along the x axis. Write 0 or 180.");
}
} // namespace

bool register_sea_keys()
{
  return register_keys({{"Boundaries", sea_keys}});
}

void complete_sea(const Case &settings, BoundarySettings &boundary)
{
  const IncomingSettings &incoming = boundary.incoming;
  const bool is_tank = settings.equation->has_vertical_axis;
  const bool takes_directions =
      settings.equation->rules.takes_oblique_waves && !settings.is_on_grid();
  for (const auto &[key, is_set] :
       {std::pair{"Incoming spectrum", incoming.has_spectrum() && !is_tank},
        {"Incoming direction", !incoming.direction.empty()},
        {"Incoming spreading", incoming.spreading.has_value()}})
    refuse_if(is_set && !takes_directions, settings.place(boundary, key),
              is_tank ? "the waves of a tank enter along the normal. Remove this key."
                      : "needs acoustics or shallow water, with collocation or finite elements. "
                        "Use those, or give the wave by expressions.");
  complete_spectrum(settings, boundary);
  refuse_if(incoming.spreading.value_or(0) > 0 &&
                (settings.dimension == 1 || settings.mesh.is_axisymmetric),
            settings.place(boundary, "Incoming spreading"),
            "in 1D and in axisymmetry, all plane waves run along the x axis. Remove this key.");
  if (!incoming.direction.empty())
    check_direction(settings, boundary);
}
} // namespace anechoic
