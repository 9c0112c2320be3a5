#pragma once

#include "history.h"
#include "layer_cell.h"

#include <deal.II/hp/mapping_collection.h>
#include <deal.II/hp/q_collection.h>

namespace anechoic
{
struct MemoryOptions
{
  /// The finite element's component for each unknown of the layers.
  std::vector<unsigned int> components;
  std::optional<double> frequency_shift;
  bool integrates_twice_directly = false;
};

template <int dim>
class MemoryStorage;

template <int dim>
class SolverWatch;

/// The past of the solution: its deviation q from the reference state and the incoming wave, the
/// time integrals Z_m of that, and for a PML with diffusion the filters at the quadrature points.
template <int dim>
class LayerMemory
{
public:
  using Cell = typename History<dim>::Cell;
  using Entry = std::function<double(dealii::types::global_dof_index)>;

  /// @p wave may be empty.
  LayerMemory(const LayerSet<dim> &layer_set, const MemoryOptions &options,
              const dealii::hp::MappingCollection<dim> &mappings,
              const dealii::DoFHandler<dim> &dof_handler,
              const dealii::hp::QCollection<dim> &cell_quadratures, const Entry &solution,
              const Entry &wave);

  StepWeights weights(const TimeStep &step) const
  {
    return {step, earlier_lengths, alpha, is_direct};
  }

  LayerForms<dim> forms_at(const Cell &cell, const dealii::Point<dim> &x) const
  {
    return {layers, alpha, cell, x};
  }

  double frequency_shift() const { return alpha; }

  /// Null outside the layers.
  const LayerCell<dim> *layer_cell(const Cell &cell) const
  {
    if (!cell->is_active())
      throw std::invalid_argument("OpenBoundary: this cell is not active.");
    return layer_cells[cell->active_cell_index()].get();
  }

  double least_layer_cell_volume() const { return least_volume; }

  /// Of any wave that the layers' smallest cell holds; zero if none grows.
  double fastest_growth() const;

  /// The Z_m* of a step if the solver's unknown were zero.
  NodalFields known_part(const Cell &cell, const StepWeights &step) const;
  Eigen::VectorXd incoming_wave(const Cell &cell, const StepWeights &step) const;

  /// X^h of the filters; empty if there are none.
  Eigen::ArrayXXd past_filters(const Cell &cell, const StepWeights &step) const;

  void set_incoming_wave(const Entry &wave);
  void advance(const TimeStep &step, const Entry &solution);

  void prepare_for_mesh_change();
  void finish_mesh_change(const dealii::hp::MappingCollection<dim> &mappings);
  /// Throws if the mesh has changed without notice.
  void require_same_mesh() const;

  const LayerSet<dim> &layers;
  const ShapeTables<dim> &tables(const Cell &cell) const { return all_tables[element_of(cell)]; }
  const dealii::DoFHandler<dim> &dof_handler() const { return *own_dofs; }

private:
  friend class MemoryStorage<dim>;
  friend class SolverWatch<dim>;

  using Vector = typename History<dim>::Vector;

  /// The fields of the history that follow Z_0 to Z_m.
  unsigned int wave_field() const { return n_integrals + 1; }
  unsigned int oldest_second_integral() const { return n_integrals + 2; }

  unsigned int element_of(const Cell &cell) const
  {
    if (!cell->is_active())
      throw std::invalid_argument("OpenBoundary: this cell is not active.");
    return elements[cell->active_cell_index()];
  }

  void distribute_filters();
  double reference(unsigned int unknown) const;
  void survey_mesh(const dealii::hp::MappingCollection<dim> &mappings);

  /// Sets the owned entries of @p target to @p entry, less the reference state if @p is_total.
  void read(const Entry &entry, bool is_total, Vector &target) const;

  /// Calls store(m, Z_m*) for each m at one node, given q* there.
  template <typename Store>
  void integrate(unsigned int node, double deviation, const StepWeights &step,
                 const Store &store) const;

  /// The Z_m* of a cell, given deviation(node, unknown).
  template <typename Deviation>
  NodalFields integrate_cell(const Cell &cell, const StepWeights &step,
                             const Deviation &deviation) const;

  void advance_filters(const StepWeights &step, const Vector &deviation);

  /// These two have an entry for each element of the collection.
  const dealii::hp::QCollection<dim> quadratures;
  const std::vector<ShapeTables<dim>> all_tables;
  std::vector<unsigned int> elements; ///< of each active cell
  const dealii::DoFHandler<dim> &users_dofs;
  /// Numbered apart from the user's, who may renumber at will, and by blocks.
  const std::unique_ptr<dealii::DoFHandler<dim>> own_dofs;
  const int n_integrals;
  const bool is_direct;
  const double alpha;
  History<dim> history;
  dealii::DoFHandler<dim> filter_dofs;
  std::optional<History<dim>> filters;
  std::vector<std::unique_ptr<LayerCell<dim>>> layer_cells;
  double least_volume = 0;
  std::array<double, 2> earlier_lengths{};
};
} // namespace anechoic
