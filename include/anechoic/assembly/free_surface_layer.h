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
/// The water, and how the solver writes its equations. The last coordinate points up.
struct FreeSurfaceFlow
{
  double gravity = 9.81;
  /// For a solver in p / rho and accelerations, set both densities to 1.
  double water_density = 1000;
  /// Where the water fraction is 0. The layer damps per unit mass, so air is not dragged as water
  /// is.
  double air_density = 1.2;
  double still_level = 0;
  /// Of the solver's pressure, at the still surface.
  double surface_pressure = 0;
  /// False if the solver's pressure leaves out rho g (still_level - z), as p_rgh does.
  bool pressure_is_total = true;
  /// What the solver multiplies its momentum equation by, such as the time step.
  double momentum_factor = 1;
  /// The same for (q, div u): -1 if it makes its matrix symmetric.
  double continuity_factor = 1;
};

/// The ALHC layer for a Navier-Stokes solver with a free surface, of one phase or two, with a level
/// set or a volume fraction. With H the water fraction, h the still depth, and psi = (p - p_atm) /
/// (rho g) + z the head, which is the elevation at the surface, it adds
///
///     rho K (u - u_ref)  to the momentum equation,     H K (psi - psi_ref) / h  to div(u).
///
/// Close each layer with a wall. The water that it takes must leave the solver's transport of H as
/// well, and two phases need an open top. The const functions may run in threads. Misuse throws
/// std::invalid_argument.
template <int dim>
class FreeSurfaceLayer
{
public:
  using Point = dealii::Point<dim>;
  using Velocity = dealii::Tensor<1, dim>;

  struct Reference
  {
    Velocity velocity;
    double head = 0;
  };
  using ReferenceFunction = std::function<Reference(const Point &, double time)>;

  /// The terms at one point are rate u - pull, and H (head_rate psi - head_pull).
  struct Terms
  {
    double rate = 0;
    Velocity pull;
    double head_rate = 0;
    double head_pull = 0;
  };

  explicit FreeSurfaceLayer(const FreeSurfaceFlow &flow = {});

  /// Damps what lies behind @p entrance. A wavelength is wide enough.
  /// @param period, depth of the waves that it is made for, and of the still water in it
  /// @param wave makes this a wave maker: it is drawn to that, on top of the reference velocity
  void add_layer(const LayerSurface<dim> &entrance, double width, double period, double depth,
                 const WaterWaveLayerOptions &options = {}, const ReferenceFunction &wave = {});

  /// A wave for that: amplitude sin(2 pi t / period) at a flat @p entrance, which leaves the layer
  /// along its normal. It grows from rest within three periods.
  ReferenceFunction regular_wave(const LayerSurface<dim> &entrance, double amplitude, double period,
                                 double depth) const;

  /// Where the depth varies along a layer, this takes the place of h in its continuity term.
  void set_depth(const std::function<double(const Point &)> &depth) { local_depth = depth; }

  /// u_ref is zero, or the last of these three that was called.
  void set_reference_velocity(const Velocity &velocity);
  void set_reference_velocity(const std::function<Velocity(const Point &, double time)> &velocity);
  /// For a current that is not known beforehand: the mean of u at each quadrature point, which
  /// forgets in @p averaging_time. That should be several periods. Call update_mean() in each step.
  void set_running_mean(double averaging_time);

  /// Takes the velocities at a cell's quadrature points, at the start with a step of 0 and then
  /// after each step. A cell that is new starts its mean from them.
  void update_mean(const dealii::FEValuesBase<dim, dim> &fe_values,
                   const std::vector<Velocity> &velocities, double time_step);

  /// At the quadrature points of a cell; empty if it has none. To restart, or to move a cell to
  /// another rank, keep this with the cell's other data and give it to set_mean().
  std::vector<Velocity> mean_of(const dealii::CellId &cell) const;
  void set_mean(const dealii::CellId &cell, const std::vector<Velocity> &mean);

  /// For solvers that work point by point. They supply any running mean themselves.
  Terms terms_at(const Point &point, double time) const;

  /// Adds the terms, which are cell_matrix times the solution at @p time, minus cell_rhs. The
  /// FEValues needs values, quadrature points and JxW.
  /// @param water_fractions H at its quadrature points; empty if all is water
  void add_cell_terms(const dealii::FEValuesBase<dim, dim> &fe_values,
                      const dealii::FEValuesExtractors::Vector &velocity,
                      const dealii::FEValuesExtractors::Scalar &pressure,
                      const std::vector<double> &water_fractions, double time,
                      dealii::FullMatrix<double> &cell_matrix,
                      dealii::Vector<double> &cell_rhs) const;

private:
  struct Layer
  {
    LayerSurface<dim> entrance;
    Damping damping;
    double depth;
    bool damps_mass;
    ReferenceFunction wave;
  };

  bool reaches(const dealii::FEValuesBase<dim, dim> &fe_values) const;

  FreeSurfaceFlow water;
  std::vector<Layer> layers;
  std::function<double(const Point &)> local_depth;
  std::function<Velocity(const Point &, double)> current;
  std::optional<double> mean_time;
  std::map<dealii::CellId, std::vector<Velocity>> means;
};
} // namespace anechoic
