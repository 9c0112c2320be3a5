#pragma once

#include <anechoic/equations/conservation_law.h>
#include <anechoic/grid/layers.h>

#include <map>
#include <set>
#include <stdexcept>

namespace anechoic
{
/// The common base of ExplicitLayer and ImplicitLayer: an absorbing layer for a conservation law
/// that is given only by its flux function.
///
/// The solver keeps its own operator and boundary conditions in all cells, with a far-field
/// condition behind the layer, and the layer adds its terms to that operator. These terms are in
/// conservation form, so they suit both continuous and discontinuous elements. A nonlinear flux is
/// blended into its linearisation before the damping becomes strong, which lets vortices leave
/// quietly.
///
/// In a medium at rest, the layers may have any convex shape. A mean flow must be subsonic, and
/// each side of a PML must be parallel or perpendicular to it; LayerModel::alhc does not have this
/// restriction. The finite element must be primitive, with one component for each unknown. Periodic
/// faces must be translations of each other. Viscous terms and sources are not stretched, so they
/// should be small in the layers.
template <int dim>
class FluxLayer
{
public:
  /// Declares the boundary @p ids of the slip walls that run through a layer. Call it before
  /// start().
  /// @param first_momentum The first of the dim momentum components, which a wall mirrors.
  void set_walls(const std::set<dealii::types::boundary_id> &ids, unsigned int first_momentum)
  {
    setup.walls = ids;
    setup.first_momentum = first_momentum;
  }

  /// Declares the boundary @p ids of any other boundary that runs through a layer, such as an
  /// inflow, a far field or a conductor. Call it before start(), once for each kind of boundary.
  /// The back of the layer need not be declared.
  /// @param boundary_flux A function that returns your numerical flux on this boundary. It takes
  ///   the inside state, in the type of @p far_state, and the outward unit normal.
  /// @param far_state The far-field state of the ConservationLaw.
  template <typename Flux, int n>
  void set_sides(const std::set<dealii::types::boundary_id> &ids, const Flux &boundary_flux,
                 const dealii::Tensor<1, n> &far_state)
  {
    add_sides(ids, std::decay_t<Flux>(boundary_flux), far_state, n);
  }

  /// An overload of set_sides() for a state that is a std::array.
  template <typename Flux, std::size_t n>
  void set_sides(const std::set<dealii::types::boundary_id> &ids, const Flux &boundary_flux,
                 const std::array<double, n> &far_state)
  {
    add_sides(ids, std::decay_t<Flux>(boundary_flux), far_state, n);
  }

  /// Declares that your numerical flux preserves shear, that is, does not damp a jump in the
  /// tangential velocity where no flow crosses the face. The Roe and HLLC fluxes preserve shear.
  /// Call this function before start().
  ///
  /// A flux that damps shear, such as the Lax-Friedrichs flux, makes vortices grow in a PML that
  /// lies along a mean flow. ExplicitLayer's kernels for FE_DGQ prevent this by convecting the
  /// memory variables with the flow, so they do not need this call. For other discontinuous
  /// elements in a flow, start() throws unless you have made it.
  void set_flux_keeps_shear(bool is_so = true) { setup.flux_keeps_shear = is_so; }

  /// This structure is for the library's internal use.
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
      throw std::invalid_argument("The far state given to set_sides() has the wrong number of "
                                  "components. Pass the far state of the ConservationLaw.");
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
