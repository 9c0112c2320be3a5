#include "physics/free_surface/tank/velocity_terms.h"

#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>

namespace anechoic::wave_tank
{
namespace
{
/// One line of Gauss points along an axis of a cell.
template <int dim>
struct Line
{
  std::size_t point(int i) const { return first + static_cast<std::size_t>(i) * stride; }

  SmallVector<dim> combine(const SmallVector<3> &weights, const PointVectors<dim> &field) const
  {
    return weights[0] * field[point(0)] + weights[1] * field[point(1)] +
           weights[2] * field[point(2)];
  }

  SmallVector<dim> inside(int end, const PointVectors<dim> &field) const
  {
    return combine(points_to_nodes[2 * end], field);
  }

  SmallVector<dim> outside(int end, const PointVectors<dim> &field) const
  {
    const std::size_t start =
        static_cast<std::size_t>(neighbours[end]) * n_points<dim> + first % n_points<dim>;
    return Line{start, stride, {}}.inside(1 - end, field);
  }

  /// Adds what an outward @p flux through an end makes of a divergence.
  void lift(int end, const SmallVector<dim> &flux, PointVectors<dim> &result) const
  {
    for (int i = 0; i < 3; ++i)
      result[point(i)] += (points_to_nodes[2 * end][i] / gauss_weights[i]) * flux;
  }

  std::size_t first;
  int stride;
  std::array<int, 2> neighbours;
};

template <int dim, typename Visit>
void for_each_line(const TankMesh<dim> &mesh, int axis, const Visit &visit)
{
  const int stride = power(3, axis);
  std::array<int, n_points<dim> / 3> starts{};
  for (int line = 0; line < n_points<dim> / 3; ++line)
    starts[line] = line_start(line, axis, 3);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    for (const int start : starts)
      visit(Line<dim>{
          cell * n_points<dim> + start,
          stride,
          {mesh.cells[cell].neighbours[2 * axis], mesh.cells[cell].neighbours[2 * axis + 1]}});
}

/// Adds the derivative along a cell's own axis, with the mean of the two sides on each face. The
/// flow through an upright wall vanishes, and so does any other stress on a wall; the two
/// derivatives are then each other's negative transposes.
template <int dim>
void add_central_slope(const TankMesh<dim> &mesh, int axis, bool of_stress,
                       const PointVectors<dim> &field, PointVectors<dim> &result)
{
  for_each_line(mesh, axis,
                [&](const Line<dim> &line)
                {
                  for (int i = 0; i < 3; ++i)
                    result[line.point(i)] += line.combine(point_slopes[i], field);
                  for (int end = 0; end < 2; ++end)
                  {
                    const SmallVector<dim> inside = line.inside(end, field);
                    SmallVector<dim> jump;
                    if (line.neighbours[end] >= 0)
                      jump = 0.5 * (line.outside(end, field) - inside);
                    for (int d = 0; d < dim && line.neighbours[end] < 0; ++d)
                      jump[d] = (d == axis && axis < dim - 1) != of_stress ? -inside[d] : 0;
                    line.lift(end, (2. * end - 1) * jump, result);
                  }
                });
}

/// Twice the rate of strain, as the derivative of its square. Within the smeared surface the
/// vertical velocity falls to that of the air, which is no strain of the water. So the vertical
/// stretching is taken from the horizontal one, by continuity.
template <int dim>
SmallMatrix<dim> stress_of(const SmallMatrix<dim> &gradient)
{
  SmallMatrix<dim> stress;
  double spreading = 0;
  for (int i = 0; i < dim; ++i)
  {
    spreading += i < dim - 1 ? gradient[i][i] : 0;
    for (int j = 0; j < dim; ++j)
      stress[i][j] = gradient[i][j] + gradient[j][i];
  }
  for (int i = 0; i < dim; ++i)
    stress[i][i] = i < dim - 1 ? stress[i][i] + 2 * spreading : 0;
  return stress;
}
} // namespace

template <int dim>
void compute_advection(const TankMesh<dim> &mesh, PointVectors<dim> &velocity,
                       PointVectors<dim> &result)
{
  mesh.exchange(velocity);
  std::fill(result.begin(), result.end(), SmallVector<dim>());
  for (int axis = 0; axis < dim; ++axis)
    for_each_line(
        mesh, axis,
        [&](const Line<dim> &line)
        {
          SmallVector<3> speeds;
          for (int i = 0; i < 3; ++i)
          {
            speeds[i] =
                dot(mesh.points[line.point(i)].axis_gradients[axis], velocity[line.point(i)]);
            result[line.point(i)] += speeds[i] * line.combine(point_slopes[i], velocity);
          }
          for (int end = 0; end < 2; ++end)
            if (const double inflow = (1 - 2 * end) * dot(points_to_nodes[2 * end], speeds);
                inflow > 0 && line.neighbours[end] >= 0)
              line.lift(end, inflow * (line.inside(end, velocity) - line.outside(end, velocity)),
                        result);
        });
}

template <int dim>
ViscousTerm<dim>::ViscousTerm(const TankMesh<dim> &tank, double kinematic_viscosity,
                              unsigned int iteration_limit)
    : mesh(tank), viscosity(kinematic_viscosity), most_iterations(iteration_limit),
      image(mesh.make_point_vectors()), rhs(mesh.make_flat_point_vectors()), solution(rhs)
{
  slopes.fill(image);
}

template <int dim>
void ViscousTerm<dim>::apply(const std::vector<double> &inertia,
                             const std::vector<double> &mobility, PointVectors<dim> &velocity,
                             PointVectors<dim> &result)
{
  AtPoints<dim> unit_weights;
  for (int q = 0; q < n_points<dim>; ++q)
  {
    unit_weights[q] = 1;
    for (int axis = 0; axis < dim; ++axis)
      unit_weights[q] *= gauss_weights[grid_index(q, axis, 3)];
  }
  const auto mass = [&](std::size_t i)
  { return mobility[i] * mesh.points[i].weight / unit_weights[i % n_points<dim>]; };

  mesh.exchange(velocity);
  for (int axis = 0; axis < dim; ++axis)
  {
    std::fill(slopes[axis].begin(), slopes[axis].end(), SmallVector<dim>());
    add_central_slope(mesh, axis, false, velocity, slopes[axis]);
  }
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
  {
    const SmallMatrix<dim> &axes = mesh.points[i].axis_gradients;
    SmallMatrix<dim> gradient;
    for (int axis = 0; axis < dim; ++axis)
      for (int d = 0; d < dim; ++d)
        gradient[d] += slopes[axis][i][d] * axes[axis];
    const SmallMatrix<dim> stress = stress_of<dim>(gradient);
    for (int axis = 0; axis < dim; ++axis)
      for (int d = 0; d < dim; ++d)
        slopes[axis][i][d] = viscosity * mass(i) * dot(stress[d], axes[axis]);
    result[i] = {};
  }
  for (int axis = 0; axis < dim; ++axis)
  {
    mesh.exchange(slopes[axis]);
    add_central_slope(mesh, axis, true, slopes[axis], result);
  }
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    result[i] = inertia[i] * velocity[i] - (1 / mass(i)) * result[i];
}

template <int dim>
bool ViscousTerm<dim>::solve(const std::vector<double> &inertia,
                             const std::vector<double> &mobility, const PointVectors<dim> &force,
                             PointVectors<dim> &velocity)
{
  // Scaled by these, the operator is symmetric.
  std::vector<double> scales(mesh.points.size());
  for (std::size_t i = 0; i < scales.size(); ++i)
    scales[i] = std::sqrt(mobility[i] * mesh.points[i].weight);
  const auto pack = [&](const PointVectors<dim> &field, Vector &scaled)
  {
    for (unsigned int i = 0; i < dim * scales.size(); ++i)
      scaled.local_element(i) = scales[i / dim] * field[i / dim].entries[i % dim];
  };
  const auto unpack = [&](const Vector &scaled, PointVectors<dim> &field)
  {
    for (unsigned int i = 0; i < dim * scales.size(); ++i)
      field[i / dim].entries[i % dim] = scaled.local_element(i) / scales[i / dim];
  };
  const MatrixFreeOperator matrix{[&](Vector &result, const Vector &scaled)
                                  {
                                    unpack(scaled, velocity);
                                    apply(inertia, mobility, velocity, image);
                                    pack(image, result);
                                  }};

  for (std::size_t i = 0; i < scales.size(); ++i)
    velocity[i] = (1 / inertia[i]) * force[i];
  pack(velocity, solution);
  pack(force, rhs);
  dealii::ReductionControl control(most_iterations, 1e-10 * rhs.l2_norm(), 1e-4, false, false);
  try
  {
    dealii::SolverCG<Vector>(control).solve(matrix, solution, rhs, dealii::PreconditionIdentity());
  }
  catch (const dealii::SolverControl::NoConvergence &)
  {
    return false;
  }
  unpack(solution, velocity);
  return true;
}

template void compute_advection(const TankMesh<2> &, PointVectors<2> &, PointVectors<2> &);
template void compute_advection(const TankMesh<3> &, PointVectors<3> &, PointVectors<3> &);
template class ViscousTerm<2>;
template class ViscousTerm<3>;
} // namespace anechoic::wave_tank
