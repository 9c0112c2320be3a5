#pragma once

#include "setup/walls/wall_fit.h"
#include "solvers/collocation/face_memory.h"
#include "solvers/collocation/layers/cell_stretch.h"

#include <anechoic/absorbers/convex_pml.h>

namespace anechoic::collocation
{
/// Adds the velocity into the walls that absorb to the outside states of rigid ones.
///
/// The unsplit PML stores the normal flux times the stretch 1 + a_1 z + a_2 z^2 of the wall's area.
/// So there the wall also remembers z and z^2 times its velocity.
template <typename Kernel, int dim = Kernel::dim>
class ImpedanceWalls final : public FaceMemory
{
public:
  ImpedanceWalls(const Kernel &equations, const Layout<dim> &layout,
                 const std::vector<ComputedFace> &computed_faces, const Case &settings)
      : kernel(equations), n_line_nodes(layout.n_line_nodes),
        alpha(layout.mesh.plan.frequency_shift)
  {
    for (const ComputedFace &computed : computed_faces)
      if (const int index = layout.mesh.cells[computed.cell].neighbours[computed.face].boundary;
          index != no_boundary && settings.boundaries[index].wall.fitted)
        add_face(layout, computed, settings.boundaries[index].wall.fitted);
  }

private:
  using State = AcousticState<dim>;

  struct Node
  {
    SmallVector<dim> normal;
    CoefficientsOf<Kernel> coefficients;
    double impedance; ///< Of the medium.
    std::size_t first_unknown;
    SmallMatrix<dim> gradient{};
    std::array<double, 2> area_stretch{};
  };

  struct Face
  {
    ComputedFace traces;
    std::shared_ptr<const FittedWall> fitted;
    bool is_stretched;
    bool is_converted;
    std::vector<Node> nodes{};
  };

  void add_face(const Layout<dim> &layout, const ComputedFace &computed,
                const std::shared_ptr<const FittedWall> &fitted)
  {
    const LocalCell<dim> &cell = layout.mesh.cells[computed.cell];
    Face &face = faces.emplace_back(Face{
        computed, fitted, layout.mesh.plan.has_unsplit_pml() && layout.type_of(cell).pml_axes != 0,
        traits_of(kernel, layout.mesh.plan).converts_at_entrance && !cell.takes_sources});
    const CellMetrics<dim> metrics = layout.metrics(computed.cell);
    const auto gradients =
        face.is_stretched ? stretch_in(layout, computed.cell) : std::vector<SmallMatrix<dim>>();
    for (int i = 0; i < layout.n_face_nodes; ++i)
    {
      const int index = face_node(computed.face, i, n_line_nodes);
      Node node{metrics.outward_normal(computed.face, index),
                layout.template coefficients<Kernel>(computed.cell, index), 1,
                add_unknowns(computed.cell,
                             fitted->fit.wall.memory_size() + (face.is_stretched ? dim - 1 : 0))};
      if constexpr (Kernel::stores_fluxes)
        node.impedance = kernel.impedance(node.coefficients);
      else
        node.impedance = 1 / std::sqrt(kernel.level(node.coefficients));
      if (face.is_stretched)
      {
        node.gradient = gradients[index];
        node.area_stretch = area_stretch<dim>(node.gradient, node.normal);
      }
      face.nodes.push_back(node);
    }
  }

  /// The fields of the stretched space, if the layer stores others.
  State unstretched(const double *vector, const Face &face, int i) const
  {
    const State stored = state_in<dim + 1>(vector, face.traces.source, i, n_line_nodes);
    if (!face.is_stretched)
      return stored;
    typename ConvexPml<dim>::template Auxiliaries<double> memory;
    Trace trace = face.traces.source;
    for (State &filter : memory.filters)
    {
      trace.start = trace.at(dim + 1, 0, 0);
      filter = state_in<dim + 1>(vector, trace, i, n_line_nodes);
    }
    return ConvexPml<dim>::unstretched(stored, memory, face.nodes[i].gradient);
  }

  /// In a flow, the scalar among the fluxes is not the pressure.
  double pressure_of(const State &q, const Face &face, const Node &node) const
  {
    if constexpr (Kernel::stores_fluxes)
      return kernel.for_output(q, node.coefficients)[dim];
    if constexpr (Kernel::may_convert_at_entrance)
      if (face.is_converted)
        return kernel.into_region(q, node.coefficients)[dim];
    return q[dim];
  }

  void update(double *vector, double /*time*/, const double *memory, double *memory_rates) override
  {
    for (const Face &face : faces)
      for (int i = 0; i < static_cast<int>(face.nodes.size()); ++i)
      {
        const Node &node = face.nodes[i];
        const WallImpedance &wall = face.fitted->fit.wall;
        const State inside = state_in<dim + 1>(vector, face.traces.source, i, n_line_nodes);
        State outside = state_in<dim + 1>(vector, face.traces.target, i, n_line_nodes);
        const State physical = unstretched(vector, face, i);
        const double stored_flux = dot(node.normal, inside - outside) / 2;

        const int n_filters = face.is_stretched ? dim - 1 : 0;
        const double *const own = memory + node.first_unknown;
        double *const own_rates = memory_rates + node.first_unknown;
        double added_flux = 0;
        for (int k = 0; k < n_filters; ++k)
          added_flux += node.area_stretch[k] * own[k];
        // In 3D the penalty must be that of the stretched space; see
        // ConvexPml::stretched_penalty().
        const bool is_exact = n_filters == 2;
        const double velocity_inside =
            is_exact ? dot(node.normal, physical) : stored_flux - added_flux;

        const double leaving = pressure_of(physical, face, node) + node.impedance * velocity_inside;
        const double velocity =
            (leaving - wall.reflect(leaving, own + n_filters, own_rates + n_filters)) /
            (2 * node.impedance);
        for (int k = 0; k < n_filters; ++k)
          own_rates[k] = (k == 0 ? velocity : own[0]) - alpha * own[k];

        // Water that flows out of a quay brings no velocity along it, or eddies there could grow.
        for (int d = 0; d < dim && !Kernel::is_linear && !face.is_converted && velocity < 0; ++d)
          outside[d] -= inside[d] - dot(node.normal, inside) * node.normal[d];
        const double push = is_exact ? velocity_inside - velocity : 0;
        for (int d = 0; d < dim; ++d)
          outside[d] += 2 * (velocity + added_flux + push) * node.normal[d];
        outside[dim] += 2 * node.impedance * push;
        put_state(outside, vector, face.traces.target, i, n_line_nodes);
      }
  }

  Kernel kernel;
  int n_line_nodes;
  double alpha;
  std::vector<Face> faces;
};
} // namespace anechoic::collocation
