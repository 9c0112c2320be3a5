#include "exact_pulse.h"

#include <stdexcept> // which the spline of Boost 1.74 forgets

#include <boost/math/interpolators/cardinal_quintic_b_spline.hpp>
#include <boost/math/quadrature/gauss.hpp>

#include <memory>
#include <vector>

namespace anechoic::testing
{
namespace
{
const double decay = 16 * std::log(2.);

double gaussian(double r)
{
  return std::exp(-decay * r * r);
}

/// The Hankel integral on a grid of radii; good while r + t stays below 20.
class RadialTable
{
public:
  RadialTable()
  {
    using Gauss = boost::math::quadrature::gauss<double, 30>;
    constexpr int n_panels = 16;
    const double panel = std::sqrt(4 * decay * 37) / n_panels;
    for (int p = 0; p < n_panels; ++p)
      for (std::size_t i = 0; i < Gauss::abscissa().size(); ++i)
        for (const double sign : {-1., 1.})
        {
          const double k = panel * (p + 0.5 + 0.5 * sign * Gauss::abscissa()[i]);
          const double weight =
              panel / 2 * Gauss::weights()[i] * k * std::exp(-k * k / (4 * decay));
          Mode &mode = modes.emplace_back(Mode{k, {}});
          for (int j = 0; j < n_radii; ++j)
            mode.shape.push_back(weight / (2 * decay) * j0(k * (first_radius + j * spacing)));
        }
  }

  std::function<double(double)> at(double time) const
  {
    std::vector<double> values(n_radii);
    for (const Mode &mode : modes)
    {
      const double phase = std::cos(mode.wave_number * time);
      for (int j = 0; j < n_radii; ++j)
        values[j] += phase * mode.shape[j];
    }
    using Spline = boost::math::interpolators::cardinal_quintic_b_spline<double>;
    return [spline = std::make_shared<Spline>(values, first_radius, spacing)](double r)
    { return (*spline)(r); };
  }

private:
  struct Mode
  {
    double wave_number;
    std::vector<double> shape;
  };

  // The spline is less accurate at its ends, so it starts before the centre.
  static constexpr double first_radius = -0.5;
  static constexpr double spacing = 0.005;
  static constexpr int n_radii = 2000;
  std::vector<Mode> modes;
};

std::function<double(double)> radial_profile(int dim, double t)
{
  if (dim == 1)
    return [t](double r) { return (gaussian(r - t) + gaussian(r + t)) / 2; };
  if (dim == 3)
    return [t](double r)
    {
      if (r < 1e-6)
        return gaussian(t) * (1 - 2 * decay * t * t);
      return ((r - t) * gaussian(r - t) + (r + t) * gaussian(r + t)) / (2 * r);
    };
  static const RadialTable table;
  return table.at(t);
}
} // namespace

History exact_pulse(int dim, const SmallVector<3> &mean_flow, const SmallVector<3> &centre)
{
  return [=](double time) -> Field
  {
    return [profile = radial_profile(dim, time), middle = centre + time * mean_flow](
               const SmallVector<3> &x) { return profile(norm(x - middle)); };
  };
}
} // namespace anechoic::testing
