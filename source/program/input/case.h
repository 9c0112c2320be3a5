#pragma once

#include "input/equation.h"
#include "support/dimensions.h"

#include <anechoic/absorbers/damping.h>
#include <anechoic/absorbers/layer_model.h>
#include <anechoic/analysis/spectra.h>
#include <anechoic/equations/linear_acoustics.h>
#include <anechoic/sbp/viscous_end.h>

#include <algorithm>
#include <any>
#include <filesystem>
#include <limits>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <typeindex>
#include <vector>

/// @file
/// What a parameter file says. keys.cc describes each member; an empty optional is `auto`.

namespace anechoic
{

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
  lobatto,
  leapfrog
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
  exact,
  penalized,
  impedance,
  level
};

/// How a perturbative layer of order 2 computes W_2.
enum class SecondIntegral
{
  nested,
  direct
};

enum class Placement
{
  outside,
  inside
};

/// How the cells of a grown layer leave its side.
enum class Extrusion
{
  normal,
  swept
};

enum class PmlForm
{
  split,
  unsplit,
  transported,
  lorentz,
  riemann
};

/// One value for all sides of a boundary, or one for each; empty for `auto`.
template <typename T>
using PerSide = std::vector<T>;

/// The interval of an output that is turned off, or a relaxation that is.
constexpr double never = std::numeric_limits<double>::infinity();

/// No layer may have more cells across it.
constexpr int most_layer_cells = 10'000;

/// The values of the keys that an equation or an output declares in its own folder, each set in a
/// struct of its own. A struct that has not been touched has its defaults.
class OwnSettings
{
public:
  template <typename T>
  T &get()
  {
    return std::any_cast<T &>(values.try_emplace(typeid(T), T()).first->second);
  }

  template <typename T>
  const T &get() const
  {
    static const T defaults;
    const auto found = values.find(typeid(T));
    return found == values.end() ? defaults : std::any_cast<const T &>(found->second);
  }

private:
  std::map<std::type_index, std::any> values;
};

/// A formula for the cells of one region of the mesh.
struct RegionFormula
{
  std::string region; ///< The name or number of a physical group; empty for all other cells.
  std::string formula;
};

struct MediumSettings
{
  /// In a medium that varies, the plan sets these two to their values where the waves begin, and
  /// the mean flow to its mean on the open faces.
  double sound_speed = 1;
  double density = 1;
  double viscosity = 0;
  std::vector<double> mean_flow;

  /// Each of these is empty if that property is uniform.
  std::vector<RegionFormula> varying_sound_speed;
  std::vector<RegionFormula> varying_density;
  std::vector<std::string> varying_flow;
  std::optional<bool> is_potential_flow;
  /// The sound speed and the density near a point of the region, once the plan knows the mesh;
  /// empty if uniform.
  std::function<SmallWaves(const SmallVector<3> &)> waves_near;

  bool flow_varies() const { return !varying_flow.empty() || is_potential_flow == true; }
  bool material_varies() const { return !varying_sound_speed.empty() || !varying_density.empty(); }
  bool varies() const { return flow_varies() || material_varies(); }

  /// Of the mean flow.
  double speed() const
  {
    return std::sqrt(std::inner_product(mean_flow.begin(), mean_flow.end(), mean_flow.begin(), 0.));
  }

  bool is_at_rest() const { return varying_flow.empty() && speed() == 0; }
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
  bool is_axisymmetric = false;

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
  bool checks_resolution = true;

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
  /// The scalar, if the equations give it a key of their own in place of the pressure's.
  std::string own_scalar;

  const std::string &scalar() const { return own_scalar.empty() ? pressure : own_scalar; }
  bool empty() const { return scalar().empty() && velocity.empty(); }

  /// The scalar, and then each component of any velocity.
  std::vector<std::string> formulas() const
  {
    std::vector<std::string> all = velocity;
    all.insert(all.begin(), scalar());
    return all;
  }
};

/// A time in a record: a plain number, or a date in seconds since the start of 1970.
struct RecordTime
{
  double value = 0;
  bool is_date = false;

  bool operator==(const RecordTime &other) const
  {
    return value == other.value && is_date == other.is_date;
  }
};

/// The numbers that mark a gap in a file, beside the usual ones. An empty list means that no number
/// does, and not even a usual one.
using MissingValues = std::optional<std::vector<double>>;

enum class WaveSpectrum
{
  none,
  jonswap
};

enum class WaveTheory
{
  linear,
  second_order,
  stream_function,
  solitary
};

/// A wall that goes on through the layers, as the waves outside the region meet it.
struct OuterWall
{
  SmallVector<3> point;
  SmallVector<3> normal; ///< It points into the fluid.
  int boundary = 0;
  double reflection = 1; ///< Of a wave that is not made of tones.
};

/// What the plan finds out about the space that an incoming wave comes from.
struct Surroundings
{
  /// The walls that mirror the wave. They are at right angles to each other.
  std::vector<OuterWall> mirrors;
  /// The two faces of a breakwater, or none.
  std::vector<OuterWall> breakwater;
  /// A point within the region at which that could end. It is empty if it goes on both ways.
  std::optional<SmallVector<3>> tip;
  /// The point of the region that a wave with a direction reaches first.
  SmallVector<3> origin;
  double wave_speed = 0;
};

/// The wave that enters: by expressions, as a record, as a tone, or from a spectrum.
struct IncomingSettings : FieldExpressions
{
  bool is_tone() const { return amplitude && period; }
  bool has_spectrum() const { return spectrum != WaveSpectrum::none; }
  bool is_solitary() const { return theory == WaveTheory::solitary; }

  std::filesystem::path file;
  std::string column;
  std::string time_column;
  std::optional<RecordTime> start;
  std::optional<double> level;
  std::optional<double> scale;
  std::optional<double> time_scale;
  MissingValues missing_values;
  std::optional<double> amplitude;
  std::optional<double> period;
  std::optional<WaveTheory> theory;
  WaveSpectrum spectrum = WaveSpectrum::none;
  std::optional<double> height;
  std::optional<double> peak_enhancement;
  std::optional<double> repeat_time;
  std::optional<int> seed;
  /// In degrees: from the x axis, and in 3D perhaps also above the plane of x and y.
  std::vector<double> direction;
  std::optional<double> spreading;
  std::string discharge;

  Surroundings surroundings;
};

struct FittedWall;

/// A wall that absorbs. One of its keys is given.
struct WallSettings
{
  std::optional<double> impedance;
  std::optional<double> reflection;
  std::optional<double> absorption;
  std::optional<double> flow_resistivity;
  std::optional<double> thickness;
  std::filesystem::path file;

  /// The plan sets this.
  std::shared_ptr<const FittedWall> fitted;
};

struct BoundarySettings
{
  std::string name;
  std::vector<std::string> faces{"rest"};
  Condition condition = Condition::characteristic;
  std::optional<double> penalty;

  PerSide<LayerModel> layer;
  Placement placement = Placement::outside;
  std::optional<Extrusion> extrusion;
  PerSide<double> width;
  PerSide<int> cells;
  double target_reflection = 1e-4;
  /// If not, the echo is neither judged nor warned of, and that number only sizes a layer.
  bool has_target = true;
  PerSide<double> strength;
  DampingProfile profile = DampingProfile::quadratic;
  std::optional<double> frequency_shift;
  std::optional<PmlForm> pml_form;
  std::optional<int> order;
  std::optional<PerturbativeFamily> family;
  std::optional<bool> corner_term;
  std::optional<double> relaxation_time;
  std::optional<SecondIntegral> second_integral;
  std::optional<double> design_period;
  std::optional<std::vector<double>> design_frequencies;
  std::optional<double> design_angle;
  std::optional<double> vortex_radius; ///< It is `never` if the nonlinear terms do not fade.
  PerSide<double> buffer_width;
  PerSide<int> buffer_cells;
  bool takes_steady_profile = true;
  PerSide<double> flow_rate;
  IncomingSettings incoming;
  WallSettings wall;
  /// In which a level or a discharge is restored.
  std::optional<double> adjustment_time;
  OwnSettings own;
  /// The axis of an axisymmetric mesh is a wall that the user does not write.
  bool is_axis = false;

  /// Whether no mean flow can cross it.
  bool is_wall() const
  {
    return is_one_of({Condition::wall, Condition::no_slip, Condition::impedance});
  }

  bool is_open() const
  {
    switch (condition)
    {
      case Condition::characteristic:
      case Condition::exact:
      case Condition::penalized:
        return true;
      case Condition::wall:
      case Condition::no_slip:
      case Condition::prescribed:
      case Condition::impedance:
      case Condition::level:
        break;
    }
    return false;
  }

  /// Whether it is open by a condition that needs no past, and that the Penalty scales.
  bool is_locally_open() const { return is_open() && condition != Condition::exact; }

  /// The penalty on entering sound at rest, in units of its speed.
  double entering_penalty() const { return (condition == Condition::penalized ? 2 : 1) * *penalty; }

  /// A wall or a prescribed face counts if it is only the back of a layer.
  bool stands_for_open_space() const { return is_open() || asks_for_layer(); }

  bool is_one_of(std::initializer_list<Condition> conditions) const
  {
    return std::find(conditions.begin(), conditions.end(), condition) != conditions.end();
  }

  bool asks_for_layer() const
  {
    return std::any_of(layer.begin(), layer.end(),
                       [](LayerModel kind) { return kind != LayerModel::none; });
  }

  /// Whether the incoming wave gives the scalar: the pressure, or in water the elevation.
  bool has_incoming_pressure() const
  {
    return !incoming.scalar().empty() || !incoming.file.empty() || incoming.amplitude ||
           incoming.has_spectrum();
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

  /// Whether the penalty is a matrix over several nodes, and not a rate at each node or station.
  bool couples_nodes() const
  {
    switch (kind)
    {
      case RelaxationKind::uniform_order:
      case RelaxationKind::error_speed:
        return true;
      case RelaxationKind::rate:
      case RelaxationKind::point_penalty:
        break;
    }
    return false;
  }
};

struct PointSources
{
  std::vector<std::vector<double>> points;
  std::vector<std::string> volume_rates; ///< One for each point.
};

enum class Bands
{
  none,
  octave,
  third_octave
};

enum class FarFieldSurface
{
  open,
  walls
};

/// What the plan finds out about the surface of the far field.
struct FarFieldPlan
{
  std::vector<OuterWall> mirrors;
  /// The lower and upper corners of boxes around the open faces that are no part of it.
  std::vector<std::array<SmallVector<3>, 2>> ducts;
  SmallWaves outside{};
};

struct OutputSettings
{
  std::filesystem::path directory = "output";
  std::vector<std::vector<double>> probes;
  std::optional<std::vector<std::string>> forces;
  std::optional<double> probe_interval;
  std::optional<double> field_interval;
  std::optional<double> checkpoint_interval;
  std::optional<bool> echo_meter;
  std::optional<double> analysis_start;
  std::vector<double> frequencies;
  Bands bands = Bands::none;
  std::optional<SpectralWindow> window;
  std::vector<std::string> transmission_loss;
  std::optional<bool> maps;
  std::vector<std::vector<double>> far_field;
  std::optional<FarFieldSurface> far_field_surface;
  FarFieldPlan far_field_plan;

  bool has_spectra() const { return !frequencies.empty() || bands != Bands::none; }

  /// Whether a result depends on how finely the probe times sample the waves.
  bool is_analysed() const
  {
    return has_spectra() || maps == true || !far_field.empty() || !transmission_loss.empty();
  }
};

/// The layers of a reference, against which the echo of a case is measured.
struct BetterLayers
{
  struct Size
  {
    int cells = 0;
    double strength = 0;
    /// Those of the layer that is to be outdone.
    double buffer = 0;
    int buffer_cells = 0;
  };

  const Size &size_for(const std::string &side) const
  {
    const auto found = by_side.find(side);
    return found == by_side.end() ? of_other_sides : found->second;
  }

  std::map<std::string, Size> by_side;
  Size of_other_sides;
  /// In front of each layer. If empty, the extension of a comparison decides.
  std::optional<int> undamped_cells;
  /// The thickness of their cells, over that of the region's cells at the side.
  double stretch = 1;
  /// Whether the mesh holds the layers alone, without the region.
  bool stand_alone = false;
  /// In a flow the unsplit PML brings other unknowns, and so another error of the mesh. A reference
  /// must therefore follow its case in this, unless it is empty.
  std::optional<bool> is_unsplit;
};

/// The user's request, as read_case() returns it, or a plan's copy with every choice filled in.
struct Case
{
  int dimension = 2;
  const Equation *equation = default_equation();
  double end_time = 1;
  MediumSettings medium;
  MeshSettings mesh;
  DiscretizationSettings discretization;
  FieldExpressions initial_state;

  FieldExpressions source;
  PointSources point_sources;
  std::vector<BoundarySettings> boundaries;
  std::vector<RelaxationSettings> relaxations;
  std::optional<double> extension;
  std::optional<std::vector<std::string>> artificial_boundaries;
  OutputSettings output;
  OwnSettings own;

  /// Whether this is the wider case of a comparison, whose layers begin an extension further out.
  bool is_reference = false;
  /// Those of a reference on a mesh.
  std::optional<BetterLayers> better_layers;

  bool has_sources() const { return !source.empty() || !point_sources.points.empty(); }

  bool has_condition(Condition condition) const
  {
    return std::any_of(boundaries.begin(), boundaries.end(),
                       [&](const BoundarySettings &boundary)
                       { return boundary.condition == condition; });
  }

  /// The long waves of the medium near a point of the region.
  SmallWaves waves_near(const SmallVector<3> &x) const
  {
    return medium.waves_near ? medium.waves_near(x)
                             : SmallWaves{equation->phase_speed(*this, x, 0),
                                          equation->small_waves(*this).inertia};
  }

  /// Whether its solver is that of collocation, on a mesh with layers.
  bool has_collocation() const
  {
    return discretization.method == Method::collocation && !is_on_grid();
  }

  /// The number of fields at a probe: the scalar, and any components of the velocity.
  int n_fields() const { return equation->fields.has_velocity ? 1 + dimension : 1; }

  /// The number of coordinates of a corner or a probe.
  int mesh_dimension() const { return dimension - (equation->has_vertical_axis ? 1 : 0); }

  /// The number of directions in which a wave spreads.
  int space_dimension() const { return mesh.is_axisymmetric ? 3 : dimension; }

  double wave_speed() const { return equation->small_waves(*this).speed; }

  /// The name of a field in the columns of the output; field 0 is the scalar.
  std::string field_name(std::size_t field) const
  {
    return field == 0 ? equation->fields.column : std::string(1, "uvw"[field - 1]);
  }

  /// The scalar's key, such as "Pressure".
  std::string scalar_key() const;

  /// The path of the scalar's key in the Initial state, in the Source, and in a boundary.
  std::string initial_scalar_path() const { return "Initial state/" + scalar_key(); }
  std::string source_scalar_path() const { return "Source/" + scalar_key() + " rate"; }
  std::string incoming_scalar_path(const BoundarySettings &boundary) const;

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

  bool states(const std::string &path) const { return origins.count(path) != 0; }

  /// Where the key at @p path was set or, failing that, where its section begins.
  Place place(const std::string &path) const;
  Place place(const BoundarySettings &boundary, const std::string &key) const;
  Place place(const RelaxationSettings &relaxation, const std::string &key) const
  {
    return place("Relaxation/" + relaxation.name + "/" + key);
  }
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

/// The SmallWaves of a case in its mean flow, with the scaling of its scalar.
template <int dim>
LinearAcoustics<dim> small_waves_of(const Case &settings)
{
  const SmallWaves waves = settings.equation->small_waves(settings);
  return LinearAcoustics<dim>(waves.speed, waves.inertia,
                              small_vector<dim>(settings.medium.mean_flow));
}
} // namespace anechoic
