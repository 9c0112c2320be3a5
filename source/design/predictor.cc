#include <anechoic/design/outlet.h>

#include <anechoic/absorbers/reflection.h>
#include <anechoic/equations/flow_systems.h>

#include <map>

namespace anechoic
{
struct OutletPredictor::Models
{
  ReflectionModel<2> &of(const Outlet &outlet, double speed)
  {
    // In units of the wave speed, and in single precision, so that rounding parts no two sides.
    const NormalDiscretization &mesh = outlet.resolution;
    const bool is_discrete = mesh.scheme != SpaceScheme::exact;
    const std::array key{static_cast<float>(speed),
                         static_cast<float>(1 + outlet.normal_flow / speed),
                         static_cast<float>(1 + outlet.tangential_flow / speed),
                         static_cast<float>(is_discrete ? mesh.cell_size : 0)};
    if (outlet.system == nullptr)
      throw std::invalid_argument("The Outlet '" + outlet.name + "' has no system. Give it one.");
    auto &known = by_system[{outlet.system, mesh.scheme, mesh.degree}];
    if (known.count(key) == 0)
    {
      const dealii::Tensor<1, 2> flow({(key[1] - 1.) * speed, (key[2] - 1.) * speed});
      known.emplace(key, ReflectionModel<2>(outlet.system({speed, 1, flow}),
                                            dealii::Tensor<1, 2>({1., 0.}),
                                            dealii::Tensor<1, 2>({0., 1.}), mesh));
    }
    return known.at(key);
  }

  std::map<std::tuple<SystemOfFluid<2>, SpaceScheme, unsigned int>,
           std::map<std::array<float, 4>, ReflectionModel<2>>>
      by_system;
};

OutletPredictor::OutletPredictor() : models(std::make_unique<Models>()) {}

OutletPredictor::~OutletPredictor() = default;

std::vector<double> OutletPredictor::reflections(const Outlet &outlet,
                                                 const std::vector<PlaneWave> &waves)
{
  std::vector<double> worst(waves.size(), outlet.is_exact ? 0 : -1);
  if (outlet.is_exact)
    return worst;
  if (outlet.wave_layer)
  {
    for (std::size_t i = 0; i < waves.size(); ++i)
      worst[i] = reflection(*outlet.wave_layer, waves[i].frequency, waves[i].angle);
    return worst;
  }

  std::vector speeds{outlet.wave_speed};
  if (outlet.slowest_speed < 0.999 * outlet.wave_speed)
    speeds.push_back(outlet.slowest_speed);
  for (const double speed : speeds)
  {
    ReflectionModel<2> &model = models->of(outlet, speed);
    std::vector<std::size_t> indices;
    std::vector<PlaneWave> arriving;
    for (std::size_t i = 0; i < waves.size(); ++i)
      if (model.arrives(waves[i].angle))
      {
        indices.push_back(i);
        arriving.push_back(waves[i]);
      }
    Absorber absorber = outlet.absorber;
    absorber.strength *= outlet.wave_speed / speed;
    const std::vector<double> values = model.reflections(absorber, arriving);
    for (std::size_t i = 0; i < indices.size(); ++i)
      worst[indices[i]] = std::max(worst[indices[i]], std::isfinite(values[i]) ? values[i] : 1);
  }
  return worst;
}

std::vector<double> OutletPredictor::near_field_errors(const Outlet &outlet,
                                                       const std::vector<EvanescentWave> &waves)
{
  Outlet continuous = outlet;
  continuous.resolution = {};
  const auto own =
      models->of(outlet, outlet.wave_speed).near_field_reflections(outlet.absorber, waves);
  const auto exact =
      models->of(continuous, outlet.wave_speed).near_field_reflections(outlet.absorber, waves);
  std::vector<double> errors(waves.size());
  for (std::size_t i = 0; i < waves.size(); ++i)
    errors[i] = std::fmin(std::abs(own[i] - exact[i]), 1);
  return errors;
}
} // namespace anechoic
