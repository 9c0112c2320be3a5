#pragma once

#include "../equations/drift.h"

#include <anechoic/absorbers/layer_surface.h>
#include <anechoic/absorbers/perturbative.h>
#include <anechoic/absorbers/system_terms.h>
#include <anechoic/assembly/layer_options.h>
#include <anechoic/equations/tensors.h>
#include <anechoic/grid/layers.h>

#include <deal.II/grid/tria.h>

#include <functional>

namespace anechoic
{
/// The layers of an OpenBoundary, and how they are set up.
template <int dim>
class LayerSet
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  struct Layer
  {
    LayerSurface<dim> entrance;
    Damping damping;
    Absorber options;
    std::function<bool(const Cell &)> may_damp;
    int axis; ///< of a layer with a memory; -1 if it lies across none
    /// Empty for a PML. On a sphere, they hold for one normal only.
    PerturbativeLayer<dim> matrices;

    bool has_corner_term() const
    {
      return options.model == LayerModel::perturbative && options.corner_term &&
             options.order > 0 && options.family != PerturbativeFamily::al2;
    }
  };

  /// A layer and its damping rate at some point.
  struct Active
  {
    const Layer *layer;
    double rate;
  };

  explicit LayerSet(const HyperbolicSystem<dim> &equations) : system(equations), drift(system) {}

  /// The absorber must have no buffer.
  void add(const LayerSurface<dim> &entrance, const Absorber &absorber,
           const std::function<bool(const Cell &)> &may_damp);
  void add(const Layers<dim> &more);

  /// The mean flow along the normal of a flat entrance, over the wave speed.
  double normal_mach(const LayerSurface<dim> &entrance) const;

  bool is_empty() const { return layers.empty() && described.empty(); }
  /// Whether a PML stretches along the axes alone.
  bool follows_axes() const { return stretches_along_axes; }
  bool has(LayerModel model) const;

  /// The highest m of the Z_m that the layers use.
  int n_integrals() const;

  /// The system's unknowns, and then those of the Pade layer.
  unsigned int n_unknowns() const
  {
    return system.n_components() + (has(LayerModel::pade) ? dim * dim : 0);
  }

  /// The layers whose entrance @p x lies behind.
  std::vector<Active> at(const Cell &cell, const dealii::Point<dim> &x) const;

  /// The medium at a point.
  std::shared_ptr<const HyperbolicSystem<dim>> system_at(const Cell &cell,
                                                         const dealii::Point<dim> &x) const;

  /// Throws if a described layer is not meshed. Returns a warning if one of the others is not.
  std::string check_depths(const dealii::Triangulation<dim> &triangulation) const;

  /// The frequency shift for a mesh whose bounding box, layers included, has these edges.
  double default_frequency_shift(std::array<double, dim> edges) const;

  /// Of the perturbative layers, in 1 / time; zero if none grows.
  double fastest_growth(double alpha, double highest_wave_number) const;

  /// Numbers that differ between different sets of layers.
  std::vector<double> fingerprint() const;

  const HyperbolicSystem<dim> system;
  const Drift<dim> drift;
  dealii::Tensor<1, dim> time_shifts;
  std::vector<Layers<dim>> described;
  /// Empty if the medium is uniform.
  std::function<HyperbolicSystem<dim>(const Cell &, const dealii::Point<dim> &)> medium;

private:
  void admit(LayerModel model, bool is_across_axes);
  PerturbativeLayer<dim> matrices_for(const Absorber &options,
                                      const dealii::Tensor<1, dim> &normal) const;

  std::vector<Layer> layers;
  bool stretches_along_axes = true;
};
} // namespace anechoic
