#include "solvers/collocation/time_step.h"

#include <algorithm>
#include <limits>

namespace anechoic::collocation
{
namespace
{
/// For degrees 1 to 8: the largest stable value of dt times the sum, over the directions, of the
/// wave speed over the cell size.
constexpr std::array<double, highest_degree> courant_limits{1.0,  0.6,   0.42,  0.27,
                                                            0.18, 0.135, 0.102, 0.08};

/// The largest stable value of dt times a damping rate.
constexpr double damping_limit = 4.6;

constexpr double safety = 0.9;

/// How many times stiffer the face terms across @p axis are than upwind ones.
template <int dim>
double face_stiffness(const LocalCell<dim> &cell, int axis, const Case &settings)
{
  double stiffness = 1;
  for (const int face : {2 * axis, 2 * axis + 1})
    if (const int boundary = cell.neighbours[face].boundary; boundary != no_boundary)
      stiffness = std::max(stiffness, *settings.boundaries[boundary].penalty);
  return stiffness;
}

/// The fastest decay that the layers of @p cell cause.
template <int dim>
double damping_rate(const LocalMesh<dim> &mesh, const LocalCell<dim> &cell,
                    const LinearAcoustics<dim> &equations)
{
  const double c = equations.sound_speed();
  double total = 0;
  for (const int side : cell.layers)
  {
    const Layer<dim> &layer = mesh.plan.layers[side];
    const Damping damping = layer.damping(c);
    double rate = 0;
    for (const SmallVector<dim> &x : mesh.geometry.nodes(cell.map, 2))
      rate = std::max(rate, damping.rate(layer.depth(x)));
    const double mach =
        (layer.side.is_flat() ? std::abs(dot(equations.mean_flow(), layer.side.normal()))
                              : norm(equations.mean_flow())) /
        c;
    if (layer.kind == LayerKind::al2)
      rate *= 1 + mach;
    if (layer.kind == LayerKind::pml)
      rate = rate / (1 - mach) + mesh.plan.frequency_shift;
    total += rate;
  }
  return total;
}
} // namespace

template <int dim>
double stable_time_step(const Layout<dim> &layout, const Case &settings)
{
  const LinearAcoustics<dim> equations = acoustics_of<dim>(settings);
  double step = std::numeric_limits<double>::infinity();
  for (int index = 0; index < layout.mesh.n_owned; ++index)
  {
    const LocalCell<dim> &cell = layout.mesh.cells[index];
    const CellMetrics<dim> metrics = layout.metrics(index);
    double crossing_rate = 0;
    for (int node = 0; node < (metrics.is_uniform() ? 1 : layout.n_nodes); ++node)
    {
      double sum = 0;
      for (int axis = 0; axis < dim; ++axis)
      {
        const SmallVector<dim> &normal = metrics.area_normals(node)[axis];
        sum +=
            face_stiffness(cell, axis, settings) *
            (equations.sound_speed() * norm(normal) + std::abs(dot(equations.mean_flow(), normal)));
      }
      crossing_rate = std::max(crossing_rate, sum / metrics.jacobian(node));
    }
    step = std::min(step, safety / (crossing_rate / courant_limits[layout.degree - 1] +
                                    damping_rate(layout.mesh, cell, equations) / damping_limit));
  }
  return step;
}

template double stable_time_step(const Layout<1> &, const Case &);
template double stable_time_step(const Layout<2> &, const Case &);
template double stable_time_step(const Layout<3> &, const Case &);
} // namespace anechoic::collocation
