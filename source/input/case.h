#pragma once

#include "support/errors.h"

#include <anechoic/absorbers/damping.h>
#include <anechoic/absorbers/layer_model.h>
#include <anechoic/equations/linear_acoustics.h>

#include <filesystem>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

/// @file
/// What a parameter file says. keys.cc describes each member; an empty optional is `auto`.

namespace anechoic
{
enum class Equations
{
  acoustics,
  low_mach
};

enum class Method
{
  collocation,
  finite_element
};

enum class TimeScheme
{
  runge_kutta,
  theta,
  bdf2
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
  prescribed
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

struct MediumSettings
{
  double sound_speed = 1;
  double density = 1;
  double viscosity = 0;
  std::vector<double> mean_flow;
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

  bool is_box() const { return file.empty() && generator.empty(); }
};

struct DiscretizationSettings
{
  std::optional<Method> method;
  std::optional<int> degree;
  std::optional<double> time_step;
  std::optional<TimeScheme> time_scheme;
  std::optional<double> theta;
  std::optional<LinearSolver> linear_solver;
  std::optional<double> solver_tolerance;
  std::optional<int> solver_iterations;

  bool has_finite_elements() const { return method == Method::finite_element; }

  /// The degree that limits the resolution: in finite elements, that of the pressure.
  int lowest_degree() const { return *degree - (has_finite_elements() ? 1 : 0); }
};

/// Expressions for the two acoustic fields, or for their rates. An empty one was not given.
struct FieldExpressions
{
  std::string pressure;
  std::vector<std::string> velocity;

  bool empty() const { return pressure.empty() && velocity.empty(); }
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
  Profile profile = Profile::quadratic;
  std::optional<double> frequency_shift;
  std::optional<PmlForm> pml_form;
  std::optional<int> order;
  std::optional<PerturbativeFamily> family;
  std::optional<bool> corner_term;
  std::optional<double> relaxation_time;

  FieldExpressions incoming;
  std::filesystem::path incoming_file;
  std::optional<double> incoming_amplitude;
  std::optional<double> incoming_period;

  bool has_incoming_pressure() const
  {
    return !incoming.pressure.empty() || !incoming_file.empty() || incoming_amplitude;
  }
  bool has_incoming_wave() const { return has_incoming_pressure() || !incoming.velocity.empty(); }
};

struct OutputSettings
{
  std::filesystem::path directory = "output";
  std::vector<std::vector<double>> probes;
  std::optional<std::vector<std::string>> forces;
  std::optional<double> probe_interval;
  std::optional<double> field_interval;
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
  FieldExpressions source;
  std::vector<BoundarySettings> boundaries;
  OutputSettings output;

  std::filesystem::path file;
  /// The file and line of every key and section that the user wrote, by its path.
  std::map<std::string, std::string> origins;
  /// What the user should know before the run; grows while the case is set up.
  std::vector<std::string> warnings;

  /// Where the key at @p path was set or, failing that, where its section begins.
  Place place(const std::string &path) const;
  Place place(const BoundarySettings &boundary, const std::string &key) const;

  void warn(const Place &place, const std::string &message);

  /// For what may hold at many faces: only the first warning about a key is kept.
  void warn_once(const Place &place, const std::string &message);
};

std::string path_of(const BoundarySettings &boundary, const std::string &key);

template <int dim>
SmallVector<dim> to_small_vector(const std::vector<double> &values)
{
  SmallVector<dim> vector;
  for (int d = 0; d < dim; ++d)
    vector[d] = values.at(d);
  return vector;
}

template <int dim>
LinearAcoustics<dim> acoustics_of(const Case &settings)
{
  return LinearAcoustics<dim>(settings.medium.sound_speed, settings.medium.density,
                              to_small_vector<dim>(settings.medium.mean_flow));
}
} // namespace anechoic
