#pragma once

#include "physics/water/water_settings.h"

namespace anechoic::wave_tank
{
enum class BedShape
{
  exact,
  polygon
};

/// The tank's own keys outside the boundaries.
struct TankSettings
{
  bool has_air() const { return air_density > 0; }

  double air_density = 0;
  double air_viscosity = 0;
  std::optional<std::vector<double>> elevation_range;
  std::optional<double> row_height;
  std::optional<double> air_height;
  BedShape bed_shape = BedShape::exact;
  std::string level_set;
  std::optional<double> settling_time;
};

/// The tank's own key in each boundary.
struct TankBoundarySettings
{
  std::optional<bool> mass_damping;
};

inline const TankSettings &tank_of(const Case &settings)
{
  return settings.own.get<TankSettings>();
}

/// Horizontal coordinates; a flume has y = 0.
using Site = SmallVector<2>;

template <int dim>
Site site_of(const SmallVector<dim> &x)
{
  return {{x[0], dim == 3 ? x[1] : 0}};
}

constexpr std::array<const char *, 4> face_names{"xmin", "xmax", "ymin", "ymax"};
} // namespace anechoic::wave_tank
