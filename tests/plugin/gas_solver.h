#pragma once

#include "regions.h"

#include "exact_pulse.h"

#include <anechoic/assembly/explicit_layer.h>
#include <anechoic/assembly/implicit_layer.h>

namespace anechoic::testing
{
enum class GasElement
{
  /// FE_DGQ, or FE_SimplexDGP on simplices.
  discontinuous,
  legendre,
  /// FE_Q with a Gauss-Lobatto quadrature, and so a diagonal mass matrix.
  continuous
};

struct GasCase
{
  Outline outline = Outline::part_of_box;
  unsigned int refinements = 2;
  unsigned int degree = 5;
  Absorber layer = plain_pml(0.75, 3, 7);
  double time_step = 0.0125;
  double mach = 0;
  GasElement element = GasElement::discontinuous;
  bool has_hanging_nodes = false;
  /// Whether the layer is added after the inverse mass matrix.
  bool adds_to_rate = false;
  /// Takes the place of the classical Runge-Kutta scheme. It is solved by fixed-point iteration.
  std::optional<TimeStep> implicit_step{};

  /// Whether the layer learns of the walls by their flux, and not by set_walls().
  bool has_walls_as_sides = false;
  /// Whether the side x = -1 has the far-field condition, and no layer.
  bool has_bare_inflow = false;

  /// Of the pulse, or of the noise that takes its place.
  double amplitude = 1e-6;
  bool starts_with_noise = false;
  /// The peak speed of a vortex of radius 0.2, which takes the place of the pulse. The side x = 1
  /// then has a buffer, and @p extension further cells before it.
  double vortex_speed = 0;
  unsigned int extension = 0;
  MPI_Comm communicator = MPI_COMM_SELF;
};

/// A user's MatrixFree solver for the Euler equations with c = rho = 1, with the Lax-Friedrichs
/// flux and slip walls. It knows the layers only through the public interface.
template <int dim>
class GasSolver
{
public:
  explicit GasSolver(const GasCase &settings);
  ~GasSolver();

  void advance_to(double time);

  /// The largest difference of the gauge pressure over the amplitude, at the region's points.
  double distance_from(const Field &field) const;

  /// That pressure, at the points of this rank.
  Field field() const;

  /// Of the deviation, layers included.
  double norm() const;

  /// How far the implicit layer's matrix is from the derivative of its right-hand side.
  double jacobian_error() const;

  /// Saves the layer's memory, starts it again, and loads the memory if asked to.
  void restart_layer(bool loads);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic::testing
