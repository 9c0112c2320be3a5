#include <anechoic/analysis/far_field.h>

#include "green_rings.h"
#include "green_sums.h"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace anechoic
{
namespace
{
template <int dim>
SmallVector<3> in_space(const SmallVector<dim> &v)
{
  SmallVector<3> padded;
  std::copy_n(v.entries.begin(), dim, padded.entries.begin());
  return padded;
}

template <int dim>
green::Medium medium_for(const LinearAcoustics<dim> &far, const FarFieldOptions<dim> &options,
                         int n_channels)
{
  return {far.sound_speed(), in_space((1 / far.sound_speed()) * far.mean_flow()),
          dim == 2 && !options.is_axisymmetric, n_channels};
}

/// The least length from @p least on that is four times a product of twos, threes and fives.
std::size_t fast_length(std::size_t least)
{
  for (std::size_t quarter = least / 4 + 1;; ++quarter)
  {
    std::size_t rest = quarter;
    for (const std::size_t factor : {2, 3, 5})
      while (rest % factor == 0)
        rest /= factor;
    if (rest == 1)
      return 4 * quarter;
  }
}

/// Turns the records of a point into the spectra of their changes since the first sample.
class RecordTransform
{
public:
  /// A record that stopped dead would ring. So it goes on by its reflection through its last
  /// sample, and fades out over so many further ones.
  static constexpr std::size_t n_fading = 32;

  RecordTransform(std::size_t length, double damping_per_sample, int channels)
      : n_channels(channels), factors(length), padded(length), spectra((length / 2 + 1) * channels)
  {
    fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);
    for (std::size_t i = 0; i < length; ++i)
      factors[i] = std::exp(-damping_per_sample * static_cast<double>(i));
    for (std::size_t i = 0; i < n_fading; ++i)
      fade[i] = 0.5 * std::erfc(7 * ((static_cast<double>(i) + 1) / n_fading - 0.5));
  }

  /// Returns how many of the frequencies hold all but a negligible share of the energy.
  std::size_t transform(const std::vector<float> &record, double sound_speed)
  {
    const std::size_t n = record.size() / n_channels;
    std::vector<double> energies(padded.size() / 2);
    double total = 0;
    for (int c = 0; c < n_channels; ++c)
    {
      const auto value = [&](std::size_t i)
      { return double{record[i * n_channels + c]} - record[c]; };
      for (std::size_t i = 0; i < n; ++i)
        padded[i] = factors[i] * value(i);
      for (std::size_t i = 0; i < n_fading; ++i)
        padded[n + i] =
            factors[n + i] * fade[i] * (2 * value(n - 1) - value(n - std::min(i + 2, n)));
      fft.fwd(modes, padded);
      for (std::size_t k = 0; k < energies.size(); ++k)
      {
        spectra[k * n_channels + c] = modes[k];
        // A source radiates in proportion to its frequency.
        const double energy =
            std::norm((c == 0 ? sound_speed : 1) * static_cast<double>(k) * modes[k]);
        energies[k] += energy;
        total += energy;
      }
    }
    std::size_t count = energies.size();
    for (double dropped = 0; count > 0 && (dropped += energies[count - 1]) <= 1e-10 * total;)
      --count;
    return count;
  }

  const green::Complex *channels() const { return spectra.data(); }

  std::vector<double> signal_of(const std::vector<green::Complex> &spectrum, std::size_t length)
  {
    std::vector<double> signal;
    fft.inv(signal, spectrum);
    signal.resize(length);
    for (std::size_t i = 0; i < length; ++i)
      signal[i] /= factors[i];
    return signal;
  }

private:
  int n_channels;
  Eigen::FFT<double> fft;
  std::vector<double> factors;
  std::array<double, n_fading> fade{};
  std::vector<double> padded;
  std::vector<green::Complex> modes;
  std::vector<green::Complex> spectra;
};
} // namespace

template <int dim>
FarField<dim>::FarField(const LinearAcoustics<dim> &medium,
                        const std::vector<SmallVector<dim>> &listeners,
                        const FarFieldOptions<dim> &options)
    : far(medium), setting(options),
      n_channels(medium.is_at_rest() && !options.is_nonlinear ? 2 : dim + 1)
{
  for (const SmallVector<dim> &x : listeners)
    targets.push_back(in_space(x));
  for (SmallVector<3> &x : targets)
    x[1] = setting.is_axisymmetric ? std::abs(x[1]) : x[1];
  const double slack = 1e-6 * far.sound_speed();
  if (!(norm(far.mean_flow()) < far.sound_speed()))
    throw std::invalid_argument("A FarField needs a subsonic flow.");
  if (setting.is_axisymmetric && (dim != 2 || std::abs(far.mean_flow()[1]) > slack))
    throw std::invalid_argument("An axisymmetric FarField needs 2D, and a flow along the x axis.");
  for (const MirrorPlane<dim> &mirror : setting.mirrors)
    for (const MirrorPlane<dim> &other : setting.mirrors)
      if (std::abs(dot(far.mean_flow(), mirror.normal)) > slack ||
          std::abs(dot(mirror.normal, other.normal) - (&mirror == &other ? 1 : 0)) > 1e-4 ||
          (setting.is_axisymmetric && std::abs(mirror.normal[1]) > 1e-4))
        throw std::invalid_argument(
            "The mirrors of a FarField need unit normals at right angles to each other and to the "
            "flow. In axisymmetry, a mirror must be normal to the axis.");
}

template <int dim>
void FarField<dim>::add_point(const SmallVector<dim> &position, const SmallVector<dim> &normal,
                              double area)
{
  if (!points.empty() && !points[0].record.empty())
    throw std::invalid_argument("FarField: add all points before the first call of record().");
  points.push_back({position, normal, area, {}});
}

template <int dim>
void FarField<dim>::record(const std::vector<AcousticState<dim>> &states,
                           const std::vector<SmallVector<dim>> &frictions)
{
  if (states.size() != points.size() ||
      !(frictions.empty() || (frictions.size() == points.size() && setting.is_nonlinear)))
    throw std::invalid_argument("FarField::record needs a state for each point. It takes their "
                                "frictions only with the option is_nonlinear.");
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    // The fluxes are divided by rho, so that single precision holds them in any units.
    const SmallVector<dim> &normal = points[i].normal;
    const double compression = states[i][dim] / far.sound_speed();
    const double flow = dot(far.mean_flow(), normal);
    const double mass =
        compression * flow + (setting.is_nonlinear ? 1 + compression : 1) * dot(normal, states[i]);
    SmallVector<dim> force = (far.sound_speed() * states[i][dim]) * normal - mass * far.mean_flow();
    for (int d = 0; d < dim; ++d)
      force[d] += (setting.is_nonlinear ? flow + mass : flow) * states[i][d] -
                  (frictions.empty() ? 0 : frictions[i][d] / far.density());
    points[i].record.push_back(static_cast<float>(mass));
    for (int c = 1; c < n_channels; ++c)
      points[i].record.push_back(
          static_cast<float>(n_channels == 2 ? dot(force, normal) : force[c - 1]));
  }
}

template <int dim>
template <typename Visit>
void FarField<dim>::for_each_image(const Point &point, const Visit &visit) const
{
  for (unsigned int image = 0; image < 1U << setting.mirrors.size(); ++image)
  {
    SmallVector<dim> position = point.position;
    SmallMatrix<dim> dipoles;
    for (int d = 0; d < dim; ++d)
      dipoles[d] = n_channels == 2 ? point.normal : unit_vector<dim>(d);
    double weight = far.density() * point.area;
    for (std::size_t m = 0; m < setting.mirrors.size(); ++m)
      if ((image >> m & 1U) != 0)
      {
        position = setting.mirrors[m].image(position);
        for (SmallVector<dim> &dipole : dipoles)
          dipole = setting.mirrors[m].turned(dipole);
        weight *= setting.mirrors[m].sign;
      }
    green::Source source{in_space(position), {}, weight};
    std::transform(dipoles.begin(), dipoles.end(), source.dipoles.begin(), in_space<dim>);
    visit(source);
  }
}

template <int dim>
std::vector<std::array<double, 2>> FarField<dim>::travel_times() const
{
  const green::Medium medium = medium_for(far, setting, 1);
  std::vector<std::array<double, 2>> times(targets.size(),
                                           {std::numeric_limits<double>::infinity(), 0});
  const auto take = [&](const green::Source &source)
  {
    for (std::size_t i = 0; i < targets.size(); ++i)
    {
      const double delay = medium.delay(source.position, targets[i]);
      times[i] = {std::min(times[i][0], delay), std::max(times[i][1], delay)};
    }
  };
  for (const Point &point : points)
    for_each_image(point,
                   [&](const green::Source &source)
                   {
                     take(source);
                     if (setting.is_axisymmetric)
                       take(green::turned(source, -1, 1));
                   });
  return times;
}

template <int dim>
std::vector<double> FarField<dim>::enclosure() const
{
  const green::Medium medium = medium_for(far, setting, 1);
  std::vector<double> shares(targets.size());
  const auto take = [&](const green::Source &source, std::size_t i)
  {
    const SmallVector<3> r = source.position - targets[i];
    shares[i] += source.weight * dot(source.dipoles[0], r) /
                 (2 * M_PI * dot(r, r) * (medium.is_planar ? 1 : 2 * norm(r)));
  };
  for (const Point &point : points)
    for_each_image(
        point,
        [&](green::Source source)
        {
          SmallVector<3> normal;
          for (int d = 0; d < dim; ++d)
            normal += point.normal[d] * source.dipoles[d];
          source.dipoles[0] = n_channels == 2 ? source.dipoles[0] : normal;
          source.weight = point.area;
          for (std::size_t i = 0; i < targets.size(); ++i)
            if (!setting.is_axisymmetric)
              take(source, i);
            else
              for (int n = green::RingPaths(medium, source, targets[i]).n_angles(0), angle = 0;
                   angle < n; ++angle)
                take(green::turned(source, std::cos(M_PI * (angle + 0.5) / n), 1. / n), i);
        });
  return shares;
}

template <int dim>
std::vector<std::vector<double>>
FarField<dim>::signals(double interval, const std::vector<double> &delays, std::size_t length) const
{
  if (!(interval > 0) || delays.size() != targets.size() ||
      (!points.empty() &&
       (points[0].record.empty() || length * n_channels < points[0].record.size())))
    throw std::invalid_argument(
        "FarField::signals needs a record, a positive interval, a delay for "
        "each listener, and a length that covers the record.");
  const green::Medium medium = medium_for(far, setting, n_channels);
  // In 2D a wave has a tail, which would wrap around unless it were damped.
  const std::size_t period = fast_length((medium.is_planar ? length + length / 2 : length) +
                                         2 * RecordTransform::n_fading);
  const double duration = static_cast<double>(period) * interval;
  const green::Frequencies frequencies{medium.is_planar ? 5 / duration : 0, 2 * M_PI / duration,
                                       period / 2 + 1};
  RecordTransform transform(period, frequencies.damping * interval, n_channels);

  std::vector<double> starts(delays.size());
  std::transform(delays.begin(), delays.end(), starts.begin(),
                 [&](double delay) { return delay * interval; });
  green::PressureSums sums(medium, targets, starts, frequencies, setting.is_axisymmetric);
  for (const Point &point : points)
    if (const std::size_t count = transform.transform(point.record, far.sound_speed());
        count > 0 && point.area != 0)
    {
      sums.set_channels(transform.channels(), count);
      for_each_image(point, [&](const green::Source &source) { sums.add(source); });
    }

  std::vector<std::vector<double>> result(targets.size());
  for (std::size_t i = 0; i < targets.size(); ++i)
    result[i] = transform.signal_of(sums.spectrum(i), length);
  return result;
}

template <int dim>
std::vector<std::complex<double>>
FarField<dim>::amplitudes(double frequency, const std::vector<std::complex<double>> &weights) const
{
  const green::Medium medium = medium_for(far, setting, n_channels);
  const green::Complex s(0, 2 * M_PI * frequency);
  std::vector<green::Complex> result(targets.size());
  for (const Point &point : points)
  {
    if (!(frequency > 0) || weights.size() * n_channels > point.record.size())
      throw std::invalid_argument(
          "FarField::amplitudes needs a positive frequency, and no more weights than samples.");
    const float *values = point.record.data() + point.record.size() - weights.size() * n_channels;
    std::array<green::Complex, green::most_channels> channels{};
    for (const green::Complex &weight : weights)
      for (int c = 0; c < n_channels; ++c)
        channels[c] += weight * (double{*values++} - point.record[c]);
    for_each_image(
        point,
        [&](const green::Source &source)
        {
          for (std::size_t i = 0; i < targets.size(); ++i)
            result[i] +=
                setting.is_axisymmetric
                    ? green::RingPaths(medium, source, targets[i]).pressure(s, channels.data())
                    : medium.pressure(medium.path(source, targets[i]), s, channels.data());
        });
  }
  return result;
}

template class FarField<2>;
template class FarField<3>;
} // namespace anechoic
