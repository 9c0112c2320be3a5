#pragma once

#include "support/errors.h"

#include <anechoic/absorbers/damping.h>
#include <anechoic/absorbers/layer_model.h>
#include <anechoic/equations/linear_acoustics.h>
#include <anechoic/sbp/viscous_end.h>

#include <algorithm>
#include <filesystem>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

/// @file
/// What a parameter file says. keys.cc describes each member; an empty optional is `auto`.

namespace anechoic
{
enum class Equations
{
  acoustics,
  low_mach,
  shallow_water,
  free_surface,
  advection,
  wave
};

enum class Method
{
  collocation,
  finite_element,
  finite_difference
};

enum class TimeScheme
{
  runge_kutta,
  theta,
  bdf2,
  sbp,
  lobatto
};

enum class PeriodicClosure
{
  stencil,
  penalty
};

enum class LinearSolver
{
  direct,
  iterative
};

enum class Condition
{
  characteristic,
  wall,
  no_slip,
  prescribed,
  exact
};

enum class RelaxationKind
{
  rate,
  point_penalty,
  uniform_order,
  error_speed
};

enum class Placement
{
  outside,
  inside
};

enum class PmlForm
{
  split,
  unsplit,
  transported,
  lorentz
};

/// One value for all sides of a boundary, or one for each; empty for `auto`.
template <typename T>
using PerSide = std::vector<T>;

/// The interval of an output that is turned off, or a relaxation that is.
constexpr double never = std::numeric_limits<double>::infinity();

class Bathymetry;

struct MediumSettings
{
  double sound_speed = 1;
  double density = 1;
  double viscosity = 0;
  std::vector<double> mean_flow;
  double gravity = 9.81;
  std::string depth = "1";
  std::filesystem::path depth_file;
  double depth_scale = 1;

  /// In water, set-up fills these: what the last three describe, and the depth at the open faces.
  std::shared_ptr<const Bathymetry> bed;
  double reference_depth = 1;

  bool is_at_rest() const
  {
    return std::all_of(mean_flow.begin(), mean_flow.end(), [](double u) { return u == 0; });
  }
};

struct MeshSettings
{
  std::vector<double> lower_corner;
  std::vector<double> upper_corner;
  std::vector<int> cells;
  std::filesystem::path file;
  std::string generator;
  std::string generator_arguments;
  int refinements = 0;
  std::vector<int> periodic;
  std::optional<std::vector<double>> elevation_range;
  std::optional<double> row_height;

  bool is_box() const { return file.empty() && generator.empty(); }
};

struct DiscretizationSettings
{
  std::optional<Method> method;
  std::optional<int> degree;
  int order = 4;
  std::optional<double> time_step;
  std::optional<TimeScheme> time_scheme;
  std::optional<double> theta;
  std::optional<LinearSolver> linear_solver;
  std::optional<double> solver_tolerance;
  std::optional<int> solver_iterations;
  std::optional<int> time_nodes;
  std::optional<ConvolutionMethod> kernel;
  std::optional<PenaltyForm> penalty_form;
  std::optional<PeriodicClosure> periodic_closure;

  bool has_finite_differences() const { return method == Method::finite_difference; }
  bool is_sbp_in_time() const
  {
    return time_scheme == TimeScheme::sbp || time_scheme == TimeScheme::lobatto;
  }
  bool has_finite_elements() const { return method == Method::finite_element; }

  /// The degree that limits the resolution: in finite elements, that of the pressure.
  int lowest_degree() const { return *degree - (has_finite_elements() ? 1 : 0); }
};

/// Expressions for the fields, or for their rates. An empty one was not given.
struct FieldExpressions
{
  std::string pressure;
  std::vector<std::string> velocity;
  std::string elevation;

  const std::string &scalar() const { return elevation.empty() ? pressure : elevation; }
  bool empty() const { return scalar().empty() && velocity.empty(); }
};

/// The wave that enters: by expressions, as a record, or as a tone.
struct IncomingSettings : FieldExpressions
{
  std::filesystem::path file;
  std::string column;
  std::optional<double> start;
  std::optional<double> level;
  std::optional<double> amplitude;
  std::optional<double> period;
};

struct BoundarySettings
{
  std::string name;
  std::vector<std::string> faces{"rest"};
  Condition condition = Condition::characteristic;
  std::optional<double> penalty;

  PerSide<LayerModel> layer;
  Placement placement = Placement::outside;
  PerSide<double> width;
  PerSide<int> cells;
  double target_reflection = 1e-4;
  PerSide<double> strength;
  DampingProfile profile = DampingProfile::quadratic;
  std::optional<double> frequency_shift;
  std::optional<PmlForm> pml_form;
  std::optional<int> order;
  std::optional<PerturbativeFamily> family;
  std::optional<bool> corner_term;
  std::optional<double> relaxation_time;
  std::optional<double> design_period;
  std::optional<std::vector<double>> design_frequencies;
  std::optional<double> design_angle;
  std::optional<bool> mass_damping;

  IncomingSettings incoming;

  bool is_open() const
  {
    return condition == Condition::characteristic || condition == Condition::exact;
  }

  bool asks_for_layer() const
  {
    return std::any_of(layer.begin(), layer.end(),
                       [](LayerModel kind) { return kind != LayerModel::none; });
  }

  /// Or elevation.
  bool has_incoming_pressure() const
  {
    return !incoming.scalar().empty() || !incoming.file.empty() || incoming.amplitude;
  }
  bool has_incoming_wave() const { return has_incoming_pressure() || !incoming.velocity.empty(); }
};

struct RelaxationSettings
{
  std::string name;
  RelaxationKind kind = RelaxationKind::rate;
  std::string region;
  std::string rate;
  std::string error_speed;
  std::vector<std::vector<double>> time_windows;
  FieldExpressions data;
  std::filesystem::path file;
  std::vector<std::vector<double>> stations;
};

struct OutputSettings
{
  std::filesystem::path directory = "output";
  std::vector<std::vector<double>> probes;
  std::optional<std::vector<std::string>> forces;
  std::optional<double> probe_interval;
  std::optional<double> field_interval;
  std::optional<double> checkpoint_interval;
  std::optional<std::vector<int>> reflection_gauges;
  std::optional<int> reflection_periods;
};

struct Case
{
  int dimension = 2;
  Equations equations = Equations::acoustics;
  double end_time = 1;
  MediumSettings medium;
  MeshSettings mesh;
  DiscretizationSettings discretization;
  FieldExpressions initial_state;
  std::string initial_rate;
  FieldExpressions source;
  std::vector<BoundarySettings> boundaries;
  std::vector<RelaxationSettings> relaxations;
  std::optional<double> extension;
  OutputSettings output;

  /// Whether this is the wider case of a comparison, whose layers begin an extension further out.
  bool is_reference = false;

  bool has_one_field() const
  {
    return equations == Equations::advection || equations == Equations::wave;
  }

  /// The scalar, and any components of the velocity.
  int n_fields() const { return has_one_field() ? 1 : 1 + dimension; }

  bool is_shallow_water() const { return equations == Equations::shallow_water; }
  bool is_tank() const { return equations == Equations::free_surface; }
  bool is_water() const { return is_shallow_water() || is_tank(); }

  /// Whether the velocity is the total one.
  bool is_nonlinear() const { return is_water() || equations == Equations::low_mach; }

  /// Of the corners, the probes and the bed: a tank's vertical is not the user's to lay out.
  int mesh_dimension() const { return dimension - (is_tank() ? 1 : 0); }

  /// Of sound, or of long waves at the reference depth.
  double wave_speed() const
  {
    return is_water() ? std::sqrt(medium.gravity * medium.reference_depth) : medium.sound_speed;
  }

  /// As the columns of the output call it; field 0 is the scalar.
  std::string field_name(std::size_t field) const
  {
    return field == 0 && is_water() ? "eta" : std::string(1, "puvw"[field]);
  }

  /// Whether it goes to the implicit SBP scheme for the viscous 1D system.
  bool is_viscous_line() const
  {
    return !discretization.has_finite_elements() && discretization.time_scheme == TimeScheme::theta;
  }

  /// Whether its solver works on the box itself, with no mesh and no layers.
  bool is_on_grid() const { return discretization.has_finite_differences() || is_viscous_line(); }

  std::filesystem::path file;
  /// That file, those that it includes, and those that its keys name.
  std::vector<std::filesystem::path> input_files;
  /// The file and line of every key and section that the user wrote, by its path.
  std::map<std::string, std::string> origins;
  /// What the user should know before the run; grows while the case is set up.
  std::vector<std::string> warnings;

  /// Where the key at @p path was set or, failing that, where its section begins.
  Place place(const std::string &path) const;
  Place place(const BoundarySettings &boundary, const std::string &key) const;
  Place place(const RelaxationSettings &relaxation, const std::string &key) const
  {
    return place("Relaxation/" + relaxation.name + "/" + key);
  }

  void warn(const Place &place, const std::string &message);

  /// For what may hold at many faces: only the first warning on a @p topic about a key is kept.
  void warn_once(const std::string &topic, const Place &place, const std::string &message);

  std::set<std::string> warned_topics;
};

std::string path_of(const BoundarySettings &boundary, const std::string &key);

template <int dim>
SmallVector<dim> small_vector(const std::vector<double> &values)
{
  SmallVector<dim> vector;
  for (int d = 0; d < dim; ++d)
    vector[d] = values.at(d);
  return vector;
}

/// A single field takes the place of the pressure, with no scaling. So does the elevation of water,
/// whose small waves are sound in a medium of density 1 / g.
template <int dim>
LinearAcoustics<dim> acoustics_of(const Case &settings)
{
  return LinearAcoustics<dim>(settings.wave_speed(),
                              settings.has_one_field() ? 1 / settings.medium.sound_speed
                              : settings.is_water()    ? 1 / settings.medium.gravity
                                                       : settings.medium.density,
                              small_vector<dim>(settings.medium.mean_flow));
}
} // namespace anechoic
