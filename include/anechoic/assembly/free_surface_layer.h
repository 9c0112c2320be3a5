#pragma once

#include <anechoic/absorbers/layer_surface.h>
#include <anechoic/absorbers/wave_layer.h>

#include <deal.II/base/point.h>
#include <deal.II/fe/fe_values_extractors.h>
#include <deal.II/grid/cell_id.h>

#include <functional>
#include <map>
#include <optional>
#include <vector>

namespace dealii
{
template <int, int>
class FEValuesBase;
template <typename>
class FullMatrix;
template <typename>
class Vector;
} // namespace dealii

namespace anechoic
{
/// The properties of the water, and the way in which the solver scales its equations. The last
/// coordinate points upwards.
struct FreeSurfaceFlow
{
  double gravity = 9.81;

  /// The density of the water. If the solver works with p / rho and accelerations, set both this
  /// and #air_density to 1.
  double water_density = 1000;

  /// The density where the water fraction is 0. The layer damps per unit mass, so it exerts much
  /// less force on air than on water.
  double air_density = 1.2;

  /// The vertical coordinate of the still surface.
  double still_level = 0;

  /// The value of the solver's pressure at the still surface.
  double surface_pressure = 0;

  /// Whether the solver's pressure includes the hydrostatic part rho g (still_level - z). Set this
  /// to false for a pressure such as p_rgh.
  bool pressure_is_total = true;

  /// The factor by which the solver multiplies its momentum equation, such as the time step.
  double momentum_factor = 1;

  /// The factor by which the solver multiplies its continuity term (q, div u). It is -1 if the
  /// solver changes that term's sign to make its matrix symmetric.
  double continuity_factor = 1;
};

/// The ALHC layer for a one-phase or two-phase Navier-Stokes solver that tracks a free surface with
/// a level set or a volume fraction. Let H be the water fraction, h the still-water depth, K the
/// damping rate, and psi = (p - p_atm) / (rho g) + z the head, which equals the elevation at the
/// surface. The layer adds
///
///     rho K (u - u_ref)  to the momentum equation,     H K (psi - psi_ref) / h  to div(u).
///
/// The second term is a sink of water, so the solver's transport equation gains it too:
/// dH/dt + div(H u) + sink = 0. Close each layer with a wall, or with the flux of the current. A
/// two-phase solver needs an open top. The const functions are thread-safe. Misuse causes a
/// std::invalid_argument.
template <int dim>
class FreeSurfaceLayer
{
public:
  using Point = dealii::Point<dim>;
  using Velocity = dealii::Tensor<1, dim>;

  /// The velocity u_ref and the head psi_ref towards which a layer drives the flow.
  struct Reference
  {
    Velocity velocity;
    double head = 0;
  };
  using ReferenceFunction = std::function<Reference(const Point &, double time)>;

  /// The motion under a wave that travels towards positive x, at the height z above the still
  /// level. Its velocity does not include the current.
  using WaveMotion = std::function<LinearWaterWave::Motion(double x, double z, double time)>;

  /// The coefficients of the layers' terms at one point. The momentum term per unit mass is rate
  /// u - pull, and the continuity term is H (head_rate psi - head_pull).
  struct Terms
  {
    /// Returns the water that the layers remove per unit volume and time.
    double sink(double water_fraction, double head) const
    {
      return water_fraction * (head_rate * head - head_pull);
    }

    double rate = 0;
    Velocity pull;
    double head_rate = 0;
    double head_pull = 0;
  };

  explicit FreeSurfaceLayer(const FreeSurfaceFlow &flow = {});

  /// Adds a layer that damps the flow behind @p entrance. A @p width of one wavelength is enough.
  /// @param period The period of the waves that the layer is designed for.
  /// @param depth The still-water depth in the layer.
  /// @param wave If given, the layer acts as a wave maker: it drives the flow towards this wave,
  ///   added to the reference velocity.
  void add_layer(const LayerSurface<dim> &entrance, double width, double period, double depth,
                 const WaterWaveLayerOptions &options = {}, const ReferenceFunction &wave = {});

  /// Returns a wave for add_layer(), with the elevation amplitude sin(2 pi t / period) at the
  /// @p entrance, which must be flat and vertical. The wave travels out of the layer at right
  /// angles to the entrance, and ramps up from rest over three periods.
  /// @param flow The current in the wave's direction. It changes the wavelength; the current
  ///   itself belongs in set_reference_velocity().
  ReferenceFunction regular_wave(const LayerSurface<dim> &entrance, double amplitude, double period,
                                 double depth, double flow = 0) const;

  /// Returns any other wave for add_layer(), with x = 0 at the @p entrance and x < 0 in the layer.
  /// The wave ramps up from rest over the @p ramp_time, which may be 0.
  ReferenceFunction plane_wave(const LayerSurface<dim> &entrance, const WaveMotion &motion,
                               double ramp_time) const;

  /// The same for a StreamFunctionWave, a SolitaryWave or an IrregularWave, which is copied. What
  /// the wave does at the time 0 happens at the time @p delay.
  template <typename Wave, typename = decltype(&Wave::motion)>
  ReferenceFunction plane_wave(const LayerSurface<dim> &entrance, const Wave &wave,
                               double ramp_time, double delay = 0) const
  {
    return plane_wave(entrance,
                      WaveMotion([wave, delay](double x, double z, double time)
                                 { return wave.motion(x, z, time - delay); }),
                      ramp_time);
  }

  /// Sets the local still-water depth, for a layer over a bed that is not level. It replaces h in
  /// the continuity term.
  void set_depth(const std::function<double(const Point &)> &depth) { local_depth = depth; }

  /// Sets a constant reference velocity u_ref. The default is zero. Each call of
  /// set_reference_velocity() or set_running_mean() replaces the previous choice.
  void set_reference_velocity(const Velocity &velocity);

  /// Sets a reference velocity u_ref that depends on position and time.
  void set_reference_velocity(const std::function<Velocity(const Point &, double time)> &velocity);

  /// Uses a running mean of u at each quadrature point as the reference velocity u_ref, for a
  /// current that is not known in advance. The mean forgets old values exponentially, with the time
  /// constant @p averaging_time, which should be several wave periods. Call update_mean() in each
  /// time step.
  void set_running_mean(double averaging_time);

  /// Updates the running mean of a cell from the @p velocities at its quadrature points. Call it at
  /// the start with a @p time_step of 0, and then after each step. For a new cell, the mean starts
  /// from these velocities.
  void update_mean(const dealii::FEValuesBase<dim, dim> &fe_values,
                   const std::vector<Velocity> &velocities, double time_step);

  /// Returns the running mean at the quadrature points of @p cell, or an empty vector if the cell
  /// has none. To restart, or to move a cell to another rank, store the result with the cell's
  /// other data and pass it to set_mean().
  std::vector<Velocity> mean_of(const dealii::CellId &cell) const;

  /// Sets the running mean of @p cell to values that mean_of() returned.
  void set_mean(const dealii::CellId &cell, const std::vector<Velocity> &mean);

  /// Returns the coefficients of the layers' terms at one point, for solvers that work point by
  /// point. The result does not include a running mean, which such a solver must supply itself.
  /// A layer that damps only the incoming wave couples u and psi, and needs the next function.
  Terms terms_at(const Point &point, double time) const;

  /// The same for any layer. The terms that couple u and psi are evaluated with the @p estimate,
  /// such as an extrapolation from the last steps, and are included in the two pulls.
  Terms terms_at(const Point &point, double time, const Reference &estimate) const;

  /// Returns the head psi at a point with this @p pressure.
  double head(const Point &point, double pressure) const;

  /// Adds the layers' terms to the local matrix and right-hand side, such that the terms equal
  /// cell_matrix times the solution at @p time, minus cell_rhs. The FEValues object must provide
  /// values, quadrature points and JxW values.
  /// @param water_fractions The value of H at each quadrature point, or an empty vector if there is
  ///   only water.
  /// @param head_offsets If not empty, these are added to head() at the quadrature points, so that
  ///   the sum is the elevation at the surface and zero in still water. Let r = 1 - air_density /
  ///   water_density. A pressure from which the weight below the moving surface has been removed
  ///   holds no elevation, and needs the offset r (z + phi), as in step-12. A total pressure needs
  ///   one only within a smeared surface: -r times the integral of 1 - H from the point down into
  ///   the water. Without it, the layer stirs still water there.
  void add_cell_terms(const dealii::FEValuesBase<dim, dim> &fe_values,
                      const dealii::FEValuesExtractors::Vector &velocity,
                      const dealii::FEValuesExtractors::Scalar &pressure,
                      const std::vector<double> &water_fractions, double time,
                      dealii::FullMatrix<double> &cell_matrix, dealii::Vector<double> &cell_rhs,
                      const std::vector<double> &head_offsets = {}) const;

  /// Subtracts (q, sink) from the local right-hand side of the transport equation for H, where q
  /// are the shape functions of the @p level_set. Use the values with which the continuity equation
  /// was solved, so that both equations lose the same water.
  /// @param factor The factor by which the solver multiplies dH/dt, such as the time step.
  /// @param states The velocity and the head, with its offset, at each quadrature point.
  void add_level_set_terms(const dealii::FEValuesBase<dim, dim> &fe_values,
                           const dealii::FEValuesExtractors::Scalar &level_set,
                           const std::vector<double> &water_fractions,
                           const std::vector<Reference> &states, double time, double factor,
                           dealii::Vector<double> &cell_rhs) const;

private:
  struct Layer
  {
    LayerSurface<dim> entrance;
    Damping damping;
    double depth;
    WaterWaveLayerOptions options;
    ReferenceFunction wave;
  };

  bool reaches(const dealii::FEValuesBase<dim, dim> &fe_values) const;
  bool couples_fields() const;

  FreeSurfaceFlow water;
  std::vector<Layer> layers;
  std::function<double(const Point &)> local_depth;
  std::function<Velocity(const Point &, double)> current;
  std::optional<double> mean_time;
  std::map<dealii::CellId, std::vector<Velocity>> means;
};
} // namespace anechoic
