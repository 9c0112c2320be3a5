#pragma once

#include <anechoic/equations/conservation_law.h>
#include <anechoic/grid/layers.h>

#include <map>
#include <set>
#include <stdexcept>

namespace anechoic
{
/// What ExplicitLayer and ImplicitLayer share: a layer for a conservation law that is known by its
/// flux alone.
///
/// The solver keeps its own operator and its own conditions in all cells, with a far-field
/// condition behind the layer, and the layer adds its terms to that. They are in conservation form,
/// so they suit continuous and discontinuous elements alike. A nonlinear flux fades into its
/// linearisation before the damping is strong, which lets vortices leave quietly.
///
/// At rest the layers may have any convex shape. In a flow, which must be subsonic, each side of a
/// PML must lie along the flow or across it; LayerModel::alhc has no such limit. The element must
/// be primitive, with one component for each unknown, and periodic faces must be translates.
/// Viscous terms and sources are not stretched, so they should be small in the layers.
template <int dim>
class FluxLayer
{
public:
  /// Names the slip walls that run through a layer, before start().
  /// @param first_momentum the first of the dim components that a wall mirrors
  void set_walls(const std::set<dealii::types::boundary_id> &ids, unsigned int first_momentum)
  {
    setup.walls = ids;
    setup.first_momentum = first_momentum;
  }

  /// Names any other boundaries that run through a layer, before start(): an inflow, a far field, a
  /// conductor. Call it once for each kind. The layer's back needs no call.
  /// @param boundary_flux takes the state inside, of the type of @p far_state, and the outward unit
  /// normal, and returns your numerical flux there
  /// @param far_state that of the ConservationLaw
  template <typename Flux, int n>
  void set_sides(const std::set<dealii::types::boundary_id> &ids, const Flux &boundary_flux,
                 const dealii::Tensor<1, n> &far_state)
  {
    add_sides(ids, std::decay_t<Flux>(boundary_flux), far_state, n);
  }

  template <typename Flux, std::size_t n>
  void set_sides(const std::set<dealii::types::boundary_id> &ids, const Flux &boundary_flux,
                 const std::array<double, n> &far_state)
  {
    add_sides(ids, std::decay_t<Flux>(boundary_flux), far_state, n);
  }

  /// Call this before start() if your numerical flux does not damp a jump of the tangential
  /// velocity where no flow crosses the face, as those of Roe and HLLC do not. A flux that does,
  /// such as that of Lax and Friedrichs, makes vortices grow in a PML that lies along a flow.
  /// ExplicitLayer's kernels for FE_DGQ cure that by carrying the memory with the flow, and need no
  /// call. For other discontinuous elements in a flow, start() throws without it.
  void set_flux_keeps_shear(bool is_so = true) { setup.flux_keeps_shear = is_so; }

  /// For the library's own use.
  struct Setup
  {
    Layers<dim> layers;
    ConservationLaw<dim> law;
    std::set<dealii::types::boundary_id> walls{};
    std::map<dealii::types::boundary_id, std::function<std::vector<double>(
                                             std::vector<double>, const dealii::Tensor<1, dim> &)>>
        sides{};
    unsigned int first_momentum = 0;
    bool flux_keeps_shear = false;
  };

protected:
  FluxLayer(const Layers<dim> &layers, const ConservationLaw<dim> &law) : setup{layers, law} {}

  Setup setup;

private:
  template <typename Flux, typename State>
  void add_sides(const std::set<dealii::types::boundary_id> &ids, Flux flux, const State &far_state,
                 std::size_t n)
  {
    if (n != setup.law.n_components())
      throw std::invalid_argument("set_sides() needs the far state of the ConservationLaw.");
    for (const dealii::types::boundary_id id : ids)
      setup.sides[id] =
          [flux, far_state](std::vector<double> values, const dealii::Tensor<1, dim> &normal)
      {
        State state = far_state;
        for (unsigned int c = 0; c < values.size(); ++c)
          state[c] = values[c];
        const auto result = flux(state, normal);
        for (unsigned int c = 0; c < values.size(); ++c)
          values[c] = result[c];
        return values;
      };
  }
};
} // namespace anechoic
