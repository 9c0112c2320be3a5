#pragma once

#include "history.h"
#include "layer_set.h"
#include "stretch.h"

namespace anechoic
{
/// Relates a cell's shape functions to the unknowns of the system.
template <int dim>
class ShapeMap
{
public:
  ShapeMap(const dealii::FiniteElement<dim> &fe, const std::vector<unsigned int> &components);

  struct Shape
  {
    unsigned int index;
    unsigned int unknown;
  };

  /// Those that belong to the system.
  std::vector<Shape> shapes;
};

/// The values and gradients of the system's unknowns at one point.
template <int dim>
struct PointField
{
  explicit PointField(unsigned int n_unknowns) : values(n_unknowns) { gradients.fill(values); }

  void interpolate(const std::vector<double> &nodal, const ShapeMap<dim> &map,
                   const dealii::FEValuesBase<dim> &fe_values, unsigned int q, bool with_gradients);

  dealii::Vector<double> values;
  std::array<dealii::Vector<double>, dim> gradients;
};

/// What the past contributes to a step, at the nodes of one cell. Index m runs from 1 to the number
/// of memory fields; entry 0 is unused.
struct CellPast
{
  /// Z_m* = r^m q* + z[m].
  std::vector<std::vector<double>> z;
  /// The rate of Z_m is gamma r^m q* + y[m].
  std::vector<std::vector<double>> y;
  /// q* = theta X^(n+1) + known.
  std::vector<double> known;
};

/// The past of the solution: its deviation q from the reference state, the PML's time integrals
/// Z_m of that, and with diffusion the stretched gradients phi_d at the quadrature points.
template <int dim>
class LayerMemory
{
public:
  using Cell = typename History<dim>::Cell;
  using Entry = std::function<double(dealii::types::global_dof_index)>;

  LayerMemory(const LayerSet<dim> &layer_set, const std::vector<unsigned int> &components,
              std::optional<double> frequency_shift, const dealii::Mapping<dim> &cell_mapping,
              const dealii::DoFHandler<dim> &dof_handler,
              const dealii::Quadrature<dim> &cell_quadrature, const Entry &solution);

  StepWeights weights(const TimeStep &step) const { return {step, previous_length}; }
  double r(const StepWeights &step) const { return 1 / (step.gamma + alpha); }

  bool is_in_layer(const Cell &cell) const { return in_layer[cell->active_cell_index()]; }
  CellPast past(const Cell &cell, const StepWeights &step) const;

  bool has_gradients() const { return gradient_history.has_value(); }

  /// phi_d^h for one cell, in the order of gradient_index().
  std::vector<double> past_gradients(const Cell &cell, const StepWeights &step) const;
  unsigned int gradient_index(unsigned int q, int d, unsigned int unknown) const
  {
    return (d * layers.system.n_components() + unknown) * quadrature.size() + q;
  }

  void advance(const TimeStep &step, const Entry &solution);

  void prepare_for_mesh_change();
  void finish_mesh_change();
  void save(std::ostream &stream) const;
  void load(std::istream &stream);

  /// Throws if the mesh has changed without notice.
  void require_same_mesh() const;

  const LayerSet<dim> &layers;
  const ShapeMap<dim> map;
  const dealii::Quadrature<dim> quadrature;
  const dealii::DoFHandler<dim> &dof_handler() const { return *own_dofs; }

private:
  void survey_mesh();
  /// Sets the owned entries to the solution minus the reference state.
  void read_deviation(const Entry &solution, typename History<dim>::Vector &deviation) const;
  void advance_gradients(const StepWeights &step, const typename History<dim>::Vector &deviation);

  const std::unique_ptr<const dealii::Mapping<dim>> mapping;
  const dealii::DoFHandler<dim> &users_dofs;
  /// Numbered apart from the user's, who may renumber at will, and by blocks.
  const std::unique_ptr<dealii::DoFHandler<dim>> own_dofs;
  History<dim> history;
  dealii::DoFHandler<dim> gradient_dofs;
  std::optional<History<dim>> gradient_history;
  std::vector<bool> in_layer;
  double alpha = 0;
  double previous_length = 0;
};
} // namespace anechoic
