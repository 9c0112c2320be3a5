#include "setup/waves/wave_survey.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/incoming_record.h"
#include "input/incoming_tones.h"
#include "support/in_3d.h"
#include "support/text.h"

#include <algorithm>
#include <numeric>

namespace anechoic
{
namespace
{
using Signal = std::function<double(double)>;

double peak_of(const Signal &signal, double window)
{
  double peak = 0;
  // No period fits these samples evenly.
  for (int i = 0; i < 500; ++i)
    if (const double size = std::abs(signal(window * std::fmod(i * 0.6180339887, 1.)));
        size < never)
      peak = std::max(peak, size);
  return peak;
}

bool is_plane_along(int axis, const Case &settings)
{
  const auto is_plane = [&](const std::string &formula, int component)
  {
    for (int other = 0; other < settings.dimension; ++other)
      if (other != axis &&
          (varies_along(formula, other) || (component == other && parse_number(formula) != 0.)))
        return false;
    return true;
  };
  if ((settings.dimension > 1 &&
       (!settings.point_sources.points.empty() || settings.has_condition(Condition::impedance))) ||
      (settings.mesh.is_axisymmetric && axis != 0))
    return false;
  std::vector<const FieldExpressions *> data{&settings.initial_state, &settings.source};
  for (const BoundarySettings &boundary : settings.boundaries)
  {
    const IncomingSettings &incoming = boundary.incoming;
    if (incoming.spreading.value_or(0) > 0 ||
        (!incoming.direction.empty() && std::abs(direction_of(incoming)[axis]) < 1 - 1e-9))
      return false;
    data.push_back(&incoming);
  }
  for (const FieldExpressions *fields : data)
    for (int i = 0; i <= static_cast<int>(fields->velocity.size()); ++i)
      if (!is_plane(fields->formulas()[i], i - 1))
        return false;
  for (int other = 0; other < settings.dimension; ++other)
    if (other != axis && settings.equation->medium_varies_along(settings, other))
      return false;
  return true;
}

class Surveyor
{
public:
  Surveyor(const Case &case_settings, const SurveyArea &mesh, double run_time, bool goes_on)
      : settings(case_settings), area(mesh), duration(run_time), looks_ahead(goes_on),
        c(settings.wave_speed()), highest(highest_frequency(c, area.cell_size, settings)),
        unit(settings.equation->small_waves(settings).inertia * c * c)
  {
  }

  WaveSurvey run()
  {
    look_at_initial_state();
    for (const std::string &formula : settings.source.formulas())
      if (can_sample(formula))
        for (const ProductTerm &term : product_terms(formula))
          look_at_source(term);
    look_at_point_sources();
    for (std::size_t index = 0; index < settings.boundaries.size(); ++index)
      look_at_boundary(settings.boundaries[index], area.boundary_points[index]);

    const bool is_known = !is_in_doubt && settings.relaxations.empty() &&
                          !(survey.lines.empty() && timed_lines.empty());
    if (!is_known)
      assume_mesh_band();
    for (const auto &[bin, line] : timed_lines)
      survey.lines.push_back(line);
    if (survey.sources.empty() || !is_known)
      add_sources({{0.5 * (area.lower + area.upper), 1}});
    for (WaveSource &source : survey.sources)
      source.energy /= n_origins;
    if (is_known)
      survey.plane_axes = plane_axes(settings);
    return survey;
  }

private:
  /// Sampling would use up the random numbers of the run.
  bool can_sample(const std::string &formula)
  {
    is_in_doubt = is_in_doubt || is_random(formula);
    return !formula.empty() && !is_random(formula);
  }

  Expression parsed(const std::string &formula) const
  {
    return {formula, {settings.file.string()}};
  }

  FieldSample sampled(const std::function<double(const SmallVector<3> &)> &field) const
  {
    return {field, area.lower, area.upper, c / (3 * highest)};
  }

  Spectrum empty_spectrum() const { return {0.5 / duration, c / area.size}; }

  void add_sources(const std::vector<WaveSource> &sources)
  {
    const double total = energy_of(sources);
    if (!(total > 0 && total < never))
      return;
    for (const WaveSource &source : sources)
      survey.sources.push_back({source.position, source.energy / total});
    ++n_origins;
  }

  /// Each signal must meet the target by itself, so a bin keeps the largest share.
  void add_timed(const Spectrum &spectrum)
  {
    for (const SpectralLine &line : spectrum.lines())
    {
      const auto [known, is_new] = timed_lines.emplace(spectrum.bin_of(line.frequency), line);
      if (line.share > known->second.share)
        known->second = line;
    }
  }

  void look_at_initial_state()
  {
    Spectrum spectrum = empty_spectrum();
    std::vector<WaveSource> sources;
    std::vector<std::function<double(const SmallVector<3> &)>> fields;
    const std::vector<std::string> formulas = settings.initial_state.formulas();
    // The velocity of a flow is mostly vortices, whose sound has other frequencies.
    for (std::size_t i = 0; i < (settings.equation->rules.carries_vortices ? 1 : formulas.size());
         ++i)
    {
      if (!can_sample(formulas[i]))
        continue;
      const double offset =
          i > 0 && settings.equation->is_nonlinear ? settings.medium.mean_flow[i - 1] : 0;
      fields.emplace_back([field = parsed(formulas[i]), offset, scale = i == 0 ? unit : c](
                              const SmallVector<3> &x) { return (field(x, 0) - offset) / scale; });
      const FieldSample sample = sampled(fields.back());
      survey.initial_amplitude = std::max(survey.initial_amplitude, sample.peak());
      // The echo of a wave that is longer than the region is never in it all at once.
      const auto add = [&](double frequency, double energy)
      { spectrum.add(frequency, energy * std::min(2 * frequency * area.size / c, 1.)); };
      is_in_doubt = !sample.analyse(c, add) || is_in_doubt;
      for (const WaveSource &source : sample.sources())
        sources.push_back(source);
    }
    add_sources(sources);
    if (const double energy = energy_of(sources); energy > 0)
      survey.initial_density = [fields, energy](const SmallVector<3> &x)
      {
        double square = 0;
        for (const auto &field : fields)
          square += std::pow(field(x), 2);
        return std::sqrt(square / energy);
      };
    for (const SpectralLine &line : spectrum.lines())
      survey.lines.push_back({line.frequency, line.share, true});
  }

  /// Longer than the duration, if the signal has hardly begun by then.
  double window_for(const Signal &signal) const
  {
    double window = duration;
    for (int widening = 0;
         widening < 6 && !(peak_of(signal, window / 2) > 0.3 * peak_of(signal, 2 * window));
         ++widening)
      window *= 4;
    return window;
  }

  /// @param gain how well each frequency is radiated
  void add_signal(const Signal &signal, const std::function<double(double)> &gain)
  {
    double window = looks_ahead ? window_for(signal) : duration;
    for (int look = 0; look < 3; ++look, window *= 4)
    {
      Spectrum fed(0.5 / window, c / area.size);
      analyse_signal(signal, window, highest,
                     [&](double frequency, double energy) { fed.add(frequency, energy); });
      Spectrum radiated(0.5 / window, c / area.size);
      for (const SpectralLine &line : fed.lines())
        radiated.add(line.frequency, line.share * gain(line.frequency));
      add_timed(radiated);
      // A signal that is slow for its window needs a longer look.
      if (!looks_ahead || share_above(radiated.lines(), 1.5 / window) > 0.7)
        return;
    }
  }

  void look_at_source(const ProductTerm &term)
  {
    const Expression pattern = parsed(term.in_space + "*" + term.mixed);
    const Expression whole = parsed(term.in_space + "*" + term.mixed + "*" + term.in_time);
    const FieldSample sample = sampled(
        [&](const SmallVector<3> &x)
        {
          double square = 0;
          for (int i = 1; i <= 6 && !term.is_separable(); ++i)
            square += std::pow(pattern(x, duration * std::pow(0.43, i)), 2);
          return term.is_separable() ? pattern(x, 0) : std::sqrt(square);
        });
    is_in_doubt = is_in_doubt || (sample.peak() == 0 && !term.is_separable());
    if (sample.peak() == 0)
      return;
    Spectrum widths = empty_spectrum();
    const bool is_smooth = sample.analyse(c, [&](double frequency, double energy)
                                          { widths.add(frequency, energy); }) &&
                           term.is_separable();

    // A small source radiates high frequencies best, and no source waves much shorter than itself.
    const Signal signal = [&](double time) { return whole(sample.place_of_peak(), time); };
    add_signal(signal,
               [&](double frequency)
               {
                 return frequency > highest
                            ? 0
                            : std::pow(frequency / highest, settings.dimension - 1) *
                                  (is_smooth ? share_above(widths.lines(), frequency / 1.3) : 1);
               });
    add_sources(sample.sources());
  }

  void look_at_point_sources()
  {
    const auto &[points, rates] = settings.point_sources;
    std::vector<WaveSource> sources(points.size(), {{}, 1});
    for (std::size_t i = 0; i < points.size(); ++i)
      sources[i].position = in_3d(points[i]);
    for (const std::string &rate : std::set<std::string>(rates.begin(), rates.end()))
      add_signal([signal = parsed(rate)](double time) { return signal(SmallVector<1>(), time); },
                 [&](double frequency)
                 {
                   return frequency > highest
                              ? 0
                              : std::pow(frequency / highest, settings.space_dimension() - 1);
                 });
    add_sources(sources);
  }

  void look_at_boundary(const BoundarySettings &boundary, const std::vector<SmallVector<3>> &points)
  {
    const auto look_at = [&](const Signal &signal, double scale)
    {
      add_signal(signal, [](double) { return 1; });
      survey.incoming_amplitude =
          std::max(survey.incoming_amplitude, peak_of(signal, duration) / scale);
    };
    if (!boundary.has_incoming_wave() || points.empty())
      return;
    if (boundary.incoming.has_spectrum())
    {
      Spectrum sea(0.1 / *boundary.incoming.period, c / area.size);
      for (const PlaneTone &tone : tones_of(boundary.incoming))
        sea.add(tone.frequency, std::norm(tone.amplitude));
      add_timed(sea);
      survey.incoming_amplitude =
          std::max(survey.incoming_amplitude, *boundary.incoming.height / 2 / unit);
    }
    if (boundary.incoming.is_tone())
      look_at(
          [&](double time)
          {
            const double period = *boundary.incoming.period;
            return (is_made_of_tones(boundary.incoming) ? ramp_of_tones(time, period) : 1) *
                   *boundary.incoming.amplitude * std::sin(2 * M_PI * time / period);
          },
          unit);
    if (!boundary.incoming.file.empty())
      look_at(incoming_record(boundary, settings), unit);
    const std::vector<std::string> formulas = boundary.incoming.formulas();
    for (std::size_t i = 0; i < formulas.size(); ++i)
    {
      // A steady inflow is no wave.
      if (!can_sample(formulas[i]) ||
          (settings.equation->is_nonlinear && !varies_in_time(formulas[i])))
        continue;
      const Expression field = parsed(formulas[i]);
      const auto at = [&](const SmallVector<3> &x) -> Signal
      {
        if (!settings.equation->rules.carries_vortices || boundary.is_open())
          return [&, x](double time) { return field(x, time); };
        // Nor is the level that an inflow settles at, which this difference removes.
        return [&, x, delay = 0.309 * area.size / c](double time)
        { return field(x, time) - field(x, std::max(time - delay, 0.)); };
      };
      look_at(at(*std::max_element(points.begin(), points.end(),
                                   [&](const SmallVector<3> &a, const SmallVector<3> &b) {
                                     return peak_of(at(a), duration) < peak_of(at(b), duration);
                                   })),
              i == 0 ? unit : c);
    }

    // An open face's layer sees only what is scattered, and the middle stands for the scatterer.
    std::vector<WaveSource> sources{{0.5 * (area.lower + area.upper), 1}};
    if (!boundary.is_open())
    {
      for (const SmallVector<3> &x : points)
        sources.push_back({x, 1});
    }
    // A wave that starts on all faces at once sends a transient along them.
    else if (!boundary.incoming.direction.empty() ||
             !boundary.incoming.surroundings.mirrors.empty())
      for (const SmallVector<3> &x : points)
        sources.push_back({0.7 * x + 0.3 * sources[0].position, 1});
    add_sources(sources);
  }

  /// From twice the region's size down to twenty nodes a wavelength. The sound of a slow flow is
  /// longer than its eddies.
  void assume_mesh_band()
  {
    Spectrum spectrum = empty_spectrum();
    const double flow = settings.medium.speed();
    const double share = settings.equation->rules.carries_vortices && !is_in_doubt
                             ? std::clamp(2 * flow / c, 0.2, 1.)
                             : 1;
    const double top = std::max(share * highest / 5, c / area.size);
    for (int bin = 0; bin < 40 && top * std::pow(1.3, -bin) > 0.5 * c / area.size; ++bin)
      spectrum.add(top * std::pow(1.3, -bin), 1);
    add_timed(spectrum);
  }

  const Case &settings;
  const SurveyArea &area;
  double duration;
  bool looks_ahead;
  double c;
  double highest;
  double unit; ///< of the scalar
  WaveSurvey survey;
  std::map<int, SpectralLine> timed_lines;
  int n_origins = 0;
  bool is_in_doubt = false;
};
} // namespace

std::vector<int> plane_axes(const Case &settings)
{
  std::vector<int> axes;
  for (int axis = 0; axis < settings.dimension && settings.mesh.is_box(); ++axis)
    if (is_plane_along(axis, settings))
      axes.push_back(axis);
  return axes;
}

std::optional<std::array<double, 2>> stated_frequencies(const BoundarySettings &boundary)
{
  if (boundary.design_frequencies)
    return {{boundary.design_frequencies->front(), boundary.design_frequencies->back()}};
  if (boundary.design_period)
    return {{1 / *boundary.design_period, 1 / *boundary.design_period}};
  return std::nullopt;
}

double highest_frequency(double wave_speed, double cell_size, const Case &settings)
{
  constexpr double nodes_per_wavelength = 4;
  return wave_speed * settings.discretization.lowest_degree() / (nodes_per_wavelength * cell_size);
}

WaveSurvey survey_waves(const Case &settings, const SurveyArea &area, double duration,
                        bool looks_ahead)
{
  return Surveyor(settings, area, duration, looks_ahead).run();
}
} // namespace anechoic
