#pragma once

#include "input/expression.h"
#include "physics/shallow_water/collocation/water_kernel.h"
#include "physics/shallow_water/rivers.h"
#include "solvers/collocation/face_memory.h"

namespace anechoic::collocation
{
/// The boundaries that hold a level or a discharge.
///
/// A level is the characteristic condition for the given elevation and a remembered velocity, which
/// follows the true one. A small wave then has the reflection coefficient -1 / (1 + s tau): the
/// boundary is passive, holds the level of slow changes, and lets fast ones out. A discharge with
/// an adjustment time remembers the elevation in the same way.
template <int dim>
class RiverEnds final : public FaceMemory
{
public:
  /// All ranks call this together, once the @p initial values are in place.
  RiverEnds(const Layout<dim> &layout, const std::vector<ComputedFace> &faces,
            const double *initial, const SolverInput &input)
      : water(input.settings), n_line_nodes(layout.n_line_nodes),
        reference_depth(water_of(input.settings).reference_depth)
  {
    const Case &settings = input.settings;
    for (std::size_t index = 0; index < settings.boundaries.size(); ++index)
    {
      const BoundarySettings &boundary = settings.boundaries[index];
      if (!shallow_water::is_river_end(boundary))
        continue;
      End &end =
          ends.emplace_back(End{{boundary, settings}, std::nullopt, boundary.adjustment_time});
      if (!boundary.incoming.discharge.empty())
        end.discharge.emplace(boundary.incoming.discharge,
                              settings.place(boundary, "Incoming discharge"));
      for (const ComputedFace &face : faces)
        if (const LocalCell<dim> &cell = layout.mesh.cells[face.cell];
            cell.neighbours[face.face].boundary == static_cast<int>(index) &&
            !(cell.in_layer() && layout.mesh.plan.has_unsplit_pml()))
          add_face(end, layout, face, initial);
      end.conveyance = input.communicator.sum(end.conveyance);
    }
  }

  /// An explicit step must resolve this.
  double fastest_rate() const
  {
    double rate = 0;
    for (const End &end : ends)
      rate = std::max(rate, 2 / end.adjustment_time.value_or(never));
    return rate;
  }

private:
  struct Node
  {
    ComputedFace face;
    int index; ///< On that face.
    SmallVector<dim> position;
    SmallVector<dim> normal;
    double still;
    double conveyance; ///< By Manning's law, the discharge is in proportion to the depth^(5/3).
    bool takes_data;
    std::size_t unknown;
  };

  struct End
  {
    IncomingWave<dim> wave;
    std::optional<Expression> discharge;
    std::optional<double> adjustment_time;
    double conveyance = 0; ///< Its integral over the boundary.
    std::vector<Node> nodes{};
  };

  void add_face(End &end, const Layout<dim> &layout, const ComputedFace &face,
                const double *initial)
  {
    const LocalCell<dim> &cell = layout.mesh.cells[face.cell];
    const CellMetrics<dim> metrics = layout.metrics(face.cell);
    const Points<dim> points = layout.nodes(face.cell);
    for (int i = 0; i < layout.n_face_nodes; ++i)
    {
      const int node = face_node(face.face, i, n_line_nodes);
      const SmallVector<dim> normal = metrics.outward_normal(face.face, node);
      const double still = layout.template coefficients<WaterKernel<dim>>(face.cell, node)[0];
      const AcousticState<dim> q = state_in<dim + 1>(initial, face.source, i, n_line_nodes);
      const double conveyance = cell.in_layer() ? 0 : std::pow(water.depth(q, still), 5. / 3);
      end.conveyance += conveyance * norm(metrics.area_normals(node)[face.face / 2]) *
                        (dim == 1 ? 1 : lobatto_basis(layout.degree).weights[i]);
      end.nodes.push_back(
          {face, i, points[node], normal, still, conveyance, !cell.in_layer(),
           add_unknowns(face.cell, end.adjustment_time ? 1 : 0,
                        end.discharge ? q[dim]
                                      : WaterAtFace<dim>(water, normal, still).outflow(q))});
    }
  }

  void update(double *vector, double time, const double *memory, double *memory_rates) override
  {
    for (const End &end : ends)
    {
      const double inflow =
          end.discharge && end.conveyance > 0
              ? (*end.discharge)(SmallVector<1>(), time) / (reference_depth * end.conveyance)
              : 0;
      for (const Node &node : end.nodes)
      {
        const WaterAtFace<dim> at(water, node.normal, node.still);
        const AcousticState<dim> inside =
            state_in<dim + 1>(vector, node.face.source, node.index, n_line_nodes);
        AcousticState<dim> outside;
        if (!end.adjustment_time)
          outside = at.discharge(inside, -inflow * node.conveyance);
        else if (const double remembered = memory[node.unknown]; end.discharge)
        {
          const double depth = node.still + water.inverse_c * remembered;
          outside = at.open(inside, at.along_normal(-inflow * node.conveyance / depth, remembered));
          memory_rates[node.unknown] = 2 * (outside[dim] - remembered) / *end.adjustment_time;
        }
        else
        {
          const double level =
              node.takes_data ? end.wave(node.position, node.normal, 0, time, node.still)[dim] : 0;
          outside = at.open(inside, at.along_normal(remembered, level));
          memory_rates[node.unknown] =
              2 * (at.outflow(at.is_supercritical(inside) ? inside : outside) - remembered) /
              *end.adjustment_time;
        }
        put_state(outside, vector, node.face.target, node.index, n_line_nodes);
      }
    }
  }

  ShallowWater<dim> water;
  int n_line_nodes;
  double reference_depth;
  std::vector<End> ends;
};
} // namespace anechoic::collocation
