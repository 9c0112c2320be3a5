#pragma once

#include "solvers/collocation/connections.h"
#include "solvers/entrance.h"
#include "solvers/state_archive.h"
#include "support/in_3d.h"

#include <functional>

namespace anechoic::collocation
{
/// The Entrance of a collocation solver. A node's values are the region's state in each stage, and
/// then the state outside the region in the first stage.
class EntranceTraces final : public Entrance
{
public:
  /// What the traces need of the solver that they belong to.
  struct Owner
  {
    std::function<void(double time, double length)> step;
    std::function<std::vector<double>()> region_integrals;
    int n_stages;
  };

  template <typename Kernel, int dim>
  EntranceTraces(const Kernel &kernel, const Layout<dim> &layout,
                 const Connections<dim> &connections, const LinearAcoustics<dim> &waves,
                 Owner solver)
      : owner(std::move(solver)), n_fields(Kernel::n_fields), dimension(dim),
        basis(lobatto_basis(layout.degree))
  {
    const int n = layout.n_line_nodes;
    for (const OpenFace &open : connections.open_faces)
    {
      const LocalCell<dim> &cell = layout.mesh.cells[open.cell];
      const CellMetrics<dim> metrics = layout.metrics(open.cell);
      const Points<dim> points =
          layout.mesh.geometry.face_nodes(cell.map, open.face, layout.degree);
      const SmallVector<dim> centre =
          layout.mesh.geometry.point(cell.map, face_centre<dim>(open.face));
      face_ids.push_back(8 * cell.id + open.face);
      for (int i = 0; i < layout.n_face_nodes; ++i)
      {
        const int node = face_node(open.face, i, n);
        const SmallVector<dim> outward =
            (cell.in_layer() ? -1. : 1.) * metrics.outward_normal(open.face, node);
        const double relative_speed =
            std::sqrt(kernel.level(layout.template coefficients<Kernel>(open.cell, node)));
        double impedance = 1 / relative_speed;
        if constexpr (Kernel::stores_fluxes)
          impedance = kernel.impedance(layout.template coefficients<Kernel>(open.cell, node));
        double area = norm(metrics.area_normals(node)[open.face / 2]) *
                      (layout.mesh.is_axisymmetric ? 2 * M_PI * std::abs(points[i][dim - 1]) : 1);
        for (int a = 0; a < dim - 1; ++a)
          area *= lobatto_basis(layout.degree).weights[grid_index(i, a, n)];
        places.push_back(
            {in_3d(0.9 * points[i] + 0.1 * centre), cell.in_layer() ? cell.layers[0] : no_side,
             area,
             std::max(waves.sound_speed() * relative_speed - dot(waves.mean_flow(), outward), 0.)});
        const auto at_node = [&](const Trace &trace) {
          return Values{trace.at(0, i % n, i / n), trace.stride_field};
        };
        storage.push_back({at_node(open.own),
                           at_node(open.outside),
                           at_node(open.given),
                           impedance * in_3d(outward),
                           {}});
        // Among the fluxes, no vortex moves with the flow.
        const double inflow = Kernel::stores_fluxes
                                  ? 0
                                  : std::min(dot(waves.mean_flow(), outward), 0.) / relative_speed;
        for (int a = 0; a < dim - 1; ++a)
          storage.back().scaled_gradients[a] =
              (inflow / metrics.jacobian(node)) *
              in_3d(metrics.area_normals(node)[a < open.face / 2 ? a : a + 1]);
      }
    }
  }

  const std::vector<Node> &nodes() const override { return places; }
  std::size_t values_per_node() const override { return (owner.n_stages + 1) * n_fields; }
  std::vector<RecordedStep> take_steps() override { return std::exchange(steps, {}); }
  std::vector<double> region_integrals() const override { return owner.region_integrals(); }
  std::vector<Difference> follow(const RecordedStep &step) override;

  void transfer_state(StateArchive &archive) override;

  /// The stepper calls these in each stage: before it computes the outside states, and after.
  void give_region_states(int stage, double *vector) const;
  void observe(int stage, double time, double length, const double *vector);

private:
  /// Where the fields of one node are in a vector.
  struct Values
  {
    std::int64_t start;
    std::int64_t stride;

    std::int64_t operator[](std::size_t field) const
    {
      return start + static_cast<std::int64_t>(field) * stride;
    }
  };

  struct Storage
  {
    Values own;
    Values outside;
    Values given;
    SmallVector<3> scaled_normal; ///< Out of the region, times the ratio of P to the velocity
                                  ///< fields in a wave.
    /// Of the coordinates along the face, times the flow along that normal if it enters.
    std::array<SmallVector<3>, 2> scaled_gradients;
  };

  void compare(const double *vector);

  Owner owner;
  std::size_t n_fields;
  std::size_t dimension;
  const LobattoBasis &basis;
  std::vector<std::uint64_t> face_ids;
  std::vector<Node> places;
  std::vector<Storage> storage;
  std::vector<RecordedStep> steps;
  const RecordedStep *followed = nullptr; ///< Set while a shadow takes a step.
  std::vector<Difference> differences;
  std::vector<double> vortical_parts; ///< Of the normal velocity, at each node.
};
} // namespace anechoic::collocation
