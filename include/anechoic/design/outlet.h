#pragma once

#include <anechoic/absorbers/absorber.h>
#include <anechoic/absorbers/wave_layer.h>

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace anechoic
{
template <int dim>
class HyperbolicSystem;
template <int dim>
struct Fluid;

/// A function that returns the linear system of a fluid, such as one that calls acoustic_system().
template <int dim>
using SystemOfFluid = HyperbolicSystem<dim> (*)(const Fluid<dim> &);

/// A part of the boundary, as the analysis of plane waves sees it.
struct Outlet
{
  std::string name;                  ///< Outlets with different names never share a design.
  SystemOfFluid<2> system = nullptr; ///< The equations in the plane of a wave.
  double wave_speed = 0;             ///< The fastest wave speed along the outlet.
  double slowest_speed = 0;          ///< The slowest one, which is less if the medium varies.
  double normal_flow = 0;            ///< The mean flow along the outward normal.
  double tangential_flow = 0;        ///< The size of the mean flow along the outlet.
  Absorber absorber;
  NormalDiscretization resolution;
  bool is_exact = false; ///< Whether the condition is exact, so that nothing reflects.
  /// The layer for dispersive water waves. If it is given, it replaces all members above.
  std::optional<WaterWaveLayer> wave_layer;
  /// The range of frequencies that arrive, in cycles per unit time.
  std::array<double, 2> frequencies{};
};

/// Predicts the reflections of Outlets. It keeps each ReflectionModel that it builds, since the
/// sides of a mesh are often alike. Each thread needs its own.
class OutletPredictor
{
public:
  OutletPredictor();
  ~OutletPredictor();
  OutletPredictor(const OutletPredictor &) = delete;
  OutletPredictor &operator=(const OutletPredictor &) = delete;

  /// Returns the reflection of each wave, or a negative number for a wave that does not run towards
  /// the outlet. A positive angle leans with the tangential flow. Throws std::invalid_argument if
  /// the outlet has no system.
  std::vector<double> reflections(const Outlet &outlet, const std::vector<PlaneWave> &waves);

  /// Returns how far the echo of each wave is from that of the continuous layer.
  std::vector<double> near_field_errors(const Outlet &outlet,
                                        const std::vector<EvanescentWave> &waves);

private:
  struct Models;
  std::unique_ptr<Models> models;
};
} // namespace anechoic
