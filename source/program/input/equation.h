#pragma once

#include "support/warnings.h"

#include <anechoic/design/outlet.h>
#include <anechoic/equations/small_vector.h>

#include <functional>
#include <memory>
#include <tuple>

namespace anechoic
{
struct Case;
class Communicator;
class Solver;
struct SolverInput;
struct WavesOfData;

/// Builds the solver that a plan has chosen. It may be called once.
using SolverMaker = std::function<std::unique_ptr<Solver>(const SolverInput &)>;

enum class RelaxationKind
{
  rate,
  point_penalty,
  uniform_order,
  error_speed
};

/// Far away, small waves of the scalar s and the velocity u obey, in the frame of the mean flow,
///
///     inertia du/dt + grad s = 0,     ds/dt + inertia speed^2 div u = 0.
///
/// The solvers store P = s / (inertia speed), which is a velocity too.
struct SmallWaves
{
  double speed;
  double inertia;
};

/// The medium at a point of a boundary through which a wave enters.
struct MediumAtFace
{
  double wave_speed;    ///< The speed of the SmallWaves.
  double normal_flow;   ///< The mean flow along the outward normal.
  double level;         ///< The square of the local wave speed over that speed.
  double impedance = 1; ///< The local rho c of sound, over that of the SmallWaves.
};

/// One value of the key Equations. The code outside physics/ learns all that it knows of the
/// equations of a case from this object.
class Equation
{
public:
  /// How the fields appear in the keys and in the output.
  struct Fields
  {
    std::string key;    ///< The scalar's key in the Initial state, in lower case: "pressure".
    std::string column; ///< The scalar's name in CSV files: "p".
    std::string title;  ///< The scalar's name in ParaView files and pictures.
    bool has_velocity = true;
    std::vector<std::string> extras{}; ///< The names of CellFields::extras.
    /// Whether its strength is told as a significant height, and not as a level in decibels.
    bool is_height = false;
  };

  /// What the choice of conditions and layers must allow for.
  struct BoundaryRules
  {
    /// If false, the flow only carries the field, so the characteristic condition is exact.
    bool has_waves = true;
    /// Whether the velocity is mostly vortices. An inflow then holds all its components, the
    /// nonlinear terms fade out in the layers, and an outlet takes a steady profile.
    bool carries_vortices = false;
    /// If false, the impedance form of the open condition holds in a flow too.
    bool convects_scalar = true;
    /// Whether the condition of collocation lets any 1D wave leave better than a layer does.
    bool needs_no_layer_in_1d = false;
    /// Whether the kernel is linear wherever a layer damps much, as the PMLs for an oblique flow
    /// need.
    bool takes_oblique_pml = false;
    /// Whether a layer may be swept out from any convex boundary in collocation.
    bool takes_swept_layers = false;
    /// Whether the unsplit PML works in a mean flow, and whether it then lets vortices out too.
    bool takes_unsplit_pml_in_flow = false;
    bool unsplit_pml_takes_vortices = false;
    /// Whether the kernel has a split PML in Riemann variables.
    bool takes_riemann_pml = false;
    /// Whether the unknowns are (u, P) alone, as the perturbative and Pade layers need.
    bool takes_higher_order = false;
    /// Whether collocation has walls that absorb, and waves that enter at any direction.
    bool takes_impedance_walls = false;
    bool takes_oblique_waves = false;
    /// Whether a boundary can hold the level of water, or its discharge.
    bool takes_river_ends = false;
    /// Whether plan() lays out the layers itself, also for the wider case of a comparison.
    bool has_own_layers = false;
    /// The PML needs this many times the usual frequency shift to be stable.
    double shift_factor = 1;
    /// The echo of a layer over the relative amplitude, for a spreading wave and a plane one.
    std::array<double, 2> amplitude_echo{};
  };

  /// Keys that all equations have, but that this one never reads.
  struct IgnoredKeys
  {
    std::string section;
    std::vector<std::string> names;
    std::string reason; ///< It completes "is ignored".
  };

  virtual ~Equation() = default;

  /// Refuses what these equations cannot have, before any default is filled in.
  virtual void check_keys(Case & /*settings*/) const {}

  /// Chooses the method, with the functions of discretization.h, and checks what depends on it.
  virtual void complete(Case &settings, Warnings &warnings) const = 0;

  /// Lays out the mesh and the layers, and writes each choice into @p settings, which is the
  /// plan's copy of the request. All ranks call this together.
  virtual SolverMaker plan(Case &settings, const Communicator &communicator,
                           Warnings &warnings) const = 0;

  /// Completes the plan once its time step and output intervals are known.
  virtual void finish_plan(Case & /*settings*/, Warnings & /*warnings*/) const {}

  virtual SmallWaves small_waves(const Case &settings) const = 0;

  /// The linear system of those waves in each dimension, from which the layers are designed; see
  /// far_system.h. The entries are null if the equations never have such layers.
  using FarSystems = std::tuple<SystemOfFluid<1>, SystemOfFluid<2>, SystemOfFluid<3>>;
  virtual FarSystems far_systems() const = 0;

  /// Whether a key of the equation's own gives an initial state.
  virtual bool has_own_initial_state(const Case & /*settings*/) const { return false; }

  /// The share by which a steady flow's volume grows for each unit of pressure that friction takes.
  virtual double expansion_by_friction(const Case & /*settings*/) const { return 0; }

  /// The extent of the medium across the mesh, over which a source spreads its volume.
  virtual double thickness(const Case & /*settings*/) const { return 1; }

  virtual bool medium_varies_along(const Case & /*settings*/, int /*axis*/) const { return false; }

  /// The phase speed, relative to the mean flow, of small waves at a point of the region.
  virtual double phase_speed(const Case &settings, const SmallVector<3> & /*x*/,
                             double /*wavenumber*/) const
  {
    return small_waves(settings).speed;
  }

  /// Warns if these equations do not describe the @p waves that some data of the case make.
  virtual void check_waves(const Case & /*settings*/, const WavesOfData & /*waves*/,
                           Warnings & /*warnings*/) const
  {
  }

  /// These three describe a plane wave that enters along the normal: its speed, its velocity from
  /// its P, and its P from its velocity. Override them where the SmallWaves do not.
  virtual double entering_speed(const MediumAtFace &medium) const;
  virtual double velocity_of_wave(double scalar, const MediumAtFace &medium) const
  {
    return scalar / medium.impedance;
  }
  virtual double scalar_of_wave(double velocity, const MediumAtFace &medium) const
  {
    return velocity * medium.impedance;
  }

  std::string name;
  std::string description; ///< A sentence for the reference of the keys.
  Fields fields;
  /// Whether the velocity is the total one, and not its deviation from the mean flow.
  bool is_nonlinear = false;
  /// Whether the Sound speed, the Density and the Mean flow may vary in space.
  bool takes_varying_medium = false;
  /// Whether collocation solves them on an axisymmetric mesh.
  bool takes_axisymmetry = false;
  /// Whether the last axis is a vertical, which the plan lays out and points do not have.
  bool has_vertical_axis = false;
  std::vector<RelaxationKind> relaxation_kinds;
  BoundaryRules rules;
  std::vector<IgnoredKeys> ignored_keys;
};

/// Makes @p equation a value of the key Equations. Call it to initialise a constant in its folder.
bool register_equation(std::unique_ptr<const Equation> equation);

/// All registered equations, sorted by name.
std::vector<const Equation *> all_equations();

const Equation *default_equation();
} // namespace anechoic
