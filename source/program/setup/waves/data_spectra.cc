#include "setup/waves/data_spectra.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/incoming_record.h"
#include "setup/waves/field_sample.h"
#include "setup/waves/resolution.h"
#include "setup/waves/spectrum.h"
#include "support/in_3d.h"

#include <set>

namespace anechoic
{
namespace
{
using Pattern = std::function<double(const SmallVector<3> &)>;
using Kind = WavesOfData::Kind;

/// The error of a wave rises steeply with its frequency.
constexpr double fine_bins = 1.05;

struct SampledSignal
{
  std::vector<SpectralLine> lines;
  double peak = 0;
  double time_of_peak = 0;
};

class DataSampler
{
public:
  DataSampler(const Case &case_settings, const SurveyArea &region, double step,
              const std::function<double(const SmallVector<3> &)> &node_spacing)
      : settings(case_settings), area(region), spacing_at(node_spacing), time_step(step),
        window(std::min(
            std::max({settings.end_time, 2 * area.size / settings.wave_speed(), 20 * step}),
            2e5 * step))
  {
  }

  std::vector<WavesOfData> run()
  {
    look_at_initial_state();
    const std::vector<std::string> sources = settings.source.formulas();
    for (std::size_t i = 0; i < sources.size(); ++i)
      if (is_given(sources[i]))
        for (const ProductTerm &term : product_terms(sources[i]))
          look_at_source(term,
                         settings.place(i == 0 ? settings.source_scalar_path() : "Source/Force"));
    look_at_point_sources();
    for (std::size_t index = 0; index < settings.boundaries.size(); ++index)
      look_at_boundary(settings.boundaries[index], area.boundary_points[index]);
    return found;
  }

private:
  static bool is_given(const std::string &formula)
  {
    return !formula.empty() && !is_random(formula);
  }

  /// Sets the position and the pattern of @p data, and returns the peak.
  double sample_pattern(const Pattern &field, WavesOfData &data) const
  {
    const double least_spacing = area.cell_size / intervals_in_cell(settings);
    FieldSample sample(field, area.lower, area.upper, std::min(least_spacing / 3, area.size / 16));
    data.position = sample.place_of_peak();
    const double peak = sample.peak();
    const double spacing = spacing_at(data.position);
    // The box may hold points outside the mesh, where a formula need not make sense.
    if (peak == 0 || spacing == 0)
      return peak;
    if (sample.spacing() > spacing / 2)
    {
      SmallVector<3> lower;
      SmallVector<3> upper;
      const double reach = (settings.mesh_dimension() == 3 ? 12 : 50) * spacing;
      for (int d = 0; d < settings.mesh_dimension(); ++d)
      {
        lower[d] = std::max(area.lower[d], data.position[d] - reach);
        upper[d] = std::min(area.upper[d], data.position[d] + reach);
      }
      sample = FieldSample(field, lower, upper, spacing / 3);
    }
    Spectrum spectrum(0.01 / area.size, 1 / area.size, fine_bins);
    sample.analyse(1, [&](double cycles, double energy) { spectrum.add(cycles, energy); });
    data.pattern = spectrum.lines();
    return peak;
  }

  /// The signal is mirrored at its start, since the first step begins there and misses nothing.
  SampledSignal sample_signal(const std::function<double(double)> &signal) const
  {
    const double steps = window / time_step;
    std::size_t n = 1024;
    while (static_cast<double>(n) < std::max(5 * steps, std::min(256 * steps, 1e5)))
      n *= 2;
    // It fades out after the window.
    const double span = 1.25 * window;
    SampledSignal result;
    std::vector<double> values(2 * n);
    double value = 0;
    for (std::size_t i = 0; i < n; ++i)
    {
      const double time = span * static_cast<double>(i) / static_cast<double>(n);
      if (const double next = signal(time); std::abs(next) < 1e100)
        value = next;
      values[i] = values[(2 * n - i) % (2 * n)] =
          value * std::pow(std::cos(2 * M_PI * std::max(time / window - 1, 0.)), 2);
      if (std::abs(value) > result.peak && time <= window)
      {
        result.peak = std::abs(value);
        result.time_of_peak = time;
      }
    }
    Spectrum spectrum(0.01 / span, 1 / span, fine_bins);
    const std::vector<double> energies = mode_energies(values);
    for (std::size_t k = 0; k < n; ++k)
      spectrum.add(static_cast<double>(k) / (2 * span), energies[k]);
    result.lines = spectrum.lines();
    return result;
  }

  double speed_at(const SmallVector<3> &x, double cycles) const
  {
    return settings.equation->phase_speed(settings, x, 2 * M_PI * cycles);
  }

  void look_at_initial_state()
  {
    const SmallWaves small = settings.equation->small_waves(settings);
    const std::vector<std::string> formulas = settings.initial_state.formulas();
    const bool is_flow = settings.equation->rules.carries_vortices && formulas.size() > 1;
    double largest = 0;
    for (std::size_t i = 0; i < formulas.size(); ++i)
    {
      if (!is_given(formulas[i]) || (i > 0 && settings.equation->has_vertical_axis))
        continue;
      WavesOfData data{Kind::initial_state, settings.place(i == 0 ? settings.initial_scalar_path()
                                                                  : "Initial state/Velocity")};
      const Expression field(formulas[i], data.place);
      const double offset =
          i > 0 && settings.equation->is_nonlinear ? settings.medium.mean_flow[i - 1] : 0;
      const double peak =
          sample_pattern([&](const SmallVector<3> &x) { return field(x, 0) - offset; }, data);
      const double size = i == 0 ? peak / (small.inertia * small.speed) : peak;
      largest = std::max(largest, size);
      data.amplitude = i == 0 ? peak : 0;
      for (const SpectralLine &line : data.pattern)
        if (!is_flow)
          data.waves.push_back(
              {line.frequency * speed_at(data.position, line.frequency), line.share});
      if (size > 0.1 * largest)
        found.push_back(data);
    }
  }

  /// Of a few times in the window, the one at which a field is largest.
  double loudest_time(const Expression &field) const
  {
    std::pair loudest{0., 0.};
    for (int i = 1; i <= 8; ++i)
    {
      const double time = window * std::pow(0.57, i);
      const FieldSample sample([&](const SmallVector<3> &x) { return field(x, time); }, area.lower,
                               area.upper, area.size / 24);
      loudest = std::max(loudest, {sample.peak(), time});
    }
    return loudest.second;
  }

  void look_at_source(const ProductTerm &term, const Place &place)
  {
    WavesOfData data{Kind::source, place};
    const Expression pattern(term.in_space + "*" + term.mixed, place);
    const double time = term.is_separable() ? 0 : loudest_time(pattern);
    if (sample_pattern([&](const SmallVector<3> &x) { return pattern(x, time); }, data) == 0)
      return;
    const Expression in_time(term.in_time + "*" + term.mixed, place);
    data.signal = sample_signal([&](double t) { return in_time(data.position, t); }).lines;
    if (data.signal.empty())
      return;
    // A small source radiates high frequencies best, and no source waves much shorter than itself.
    Spectrum radiated(0.01 / window, 1 / window, fine_bins);
    for (const SpectralLine &line :
         data.pattern.empty() ? std::vector<SpectralLine>() : data.signal)
      radiated.add(line.frequency,
                   line.share * std::pow(line.frequency * window, settings.dimension - 1) *
                       share_above(data.pattern, line.frequency / speed_at(data.position, 0)));
    data.waves = radiated.lines();
    found.push_back(data);
  }

  void look_at_point_sources()
  {
    const auto &[points, rates] = settings.point_sources;
    std::set<std::string> seen;
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      if (!seen.insert(rates[i]).second)
        continue;
      WavesOfData data{Kind::source, settings.place("Source/Volume rate")};
      data.position = in_3d(points[i]);
      const Expression rate(rates[i], data.place);
      data.waves = data.signal =
          sample_signal([&](double time) { return rate(data.position, time); }).lines;
      if (!data.signal.empty())
        found.push_back(data);
    }
  }

  void look_at_boundary(const BoundarySettings &boundary, const std::vector<SmallVector<3>> &points)
  {
    const IncomingSettings &incoming = boundary.incoming;
    const auto entering = [&](const std::string &path)
    {
      return WavesOfData{Kind::incoming, settings.place(path), &boundary,
                         points.empty() ? 0.5 * (area.lower + area.upper) : points[0]};
    };
    if (incoming.has_spectrum())
    {
      const JonswapSpectrum sea = spectrum_of(incoming);
      const WaveTrain train = sea.waves(50 * sea.peak_period);
      Spectrum spectrum(0.1 / sea.peak_period, 0.1 / sea.peak_period, fine_bins);
      for (std::size_t j = 0; j < train.amplitudes.size(); ++j)
        spectrum.add(train.frequency(j), std::norm(train.amplitudes[j]));
      found.emplace_back(entering(path_of(boundary, "Incoming spectrum"))).waves = spectrum.lines();
    }
    if (incoming.is_tone() && *incoming.amplitude != 0)
    {
      WavesOfData &tone = found.emplace_back(entering(path_of(boundary, "Incoming period")));
      tone.amplitude = std::abs(*incoming.amplitude);
      tone.is_tone = true;
      tone.waves = {{1 / *incoming.period, 1}};
    }
    if (!incoming.file.empty())
      add_incoming(entering(path_of(boundary, "Incoming file")),
                   sample_signal(incoming_record(boundary, settings)));
    const std::vector<std::string> formulas = incoming.formulas();
    for (std::size_t i = 0; i < formulas.size() && !points.empty(); ++i)
      if (is_given(formulas[i]))
        look_at_formula(formulas[i], points,
                        entering(i == 0 ? settings.incoming_scalar_path(boundary)
                                        : path_of(boundary, "Incoming velocity")));
  }

  /// The axis across the boundary with these @p points, if that lies in a face of the region's box.
  std::optional<int> axis_across(const std::vector<SmallVector<3>> &points) const
  {
    for (int axis = 0; axis < settings.mesh_dimension(); ++axis)
      for (const double end : {area.lower[axis], area.upper[axis]})
        if (std::all_of(points.begin(), points.end(),
                        [&](const SmallVector<3> &x)
                        { return std::abs(x[axis] - end) < 1e-9 * area.size; }))
          return axis;
    return std::nullopt;
  }

  void look_at_formula(const std::string &formula, std::vector<SmallVector<3>> points,
                       WavesOfData data)
  {
    const std::optional<int> axis = axis_across(points);
    // A coarse mesh has few points, and those may lie where the wave vanishes.
    for (const double part : {0.13, 0.37, 0.71, 0.93})
      if (axis && settings.mesh.is_box())
      {
        points.push_back(area.lower + part * (area.upper - area.lower));
        points.back()[*axis] = points[0][*axis];
      }
    const Expression field(formula, data.place);
    double loudest = 0;
    for (const SmallVector<3> &x : points)
      for (int i = 0; i < 200; ++i)
        if (const double size = std::abs(field(x, window * std::fmod(i * 0.6180339887, 1.)));
            size > loudest)
        {
          loudest = size;
          data.position = x;
        }
    const SmallVector<3> position = data.position;
    const SampledSignal signal = sample_signal([&](double time) { return field(position, time); });
    if (axis && varies_in_space(formula))
      sample_pattern(
          [&](SmallVector<3> x)
          {
            x[*axis] = position[*axis];
            return field(x, signal.time_of_peak);
          },
          data);
    data.position = position;
    add_incoming(data, signal);
  }

  void add_incoming(WavesOfData data, const SampledSignal &signal)
  {
    data.waves = data.signal = signal.lines;
    if (!signal.lines.empty())
      found.push_back(data);
  }

  const Case &settings;
  const SurveyArea &area;
  const std::function<double(const SmallVector<3> &)> &spacing_at;
  double time_step;
  double window;
  std::vector<WavesOfData> found;
};
} // namespace

std::vector<WavesOfData>
spectra_of_data(const Case &settings, const SurveyArea &area, double time_step,
                const std::function<double(const SmallVector<3> &)> &spacing_at)
{
  return DataSampler(settings, area, time_step, spacing_at).run();
}
} // namespace anechoic
