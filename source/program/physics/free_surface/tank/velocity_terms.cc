#include "physics/free_surface/tank/velocity_terms.h"

#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>

namespace anechoic::wave_tank
{
namespace
{
template <int dim>
AtPoints<dim, SmallVector<dim>> slopes_in_cell(const PointVectors<dim> &field, std::size_t first,
                                               int axis)
{
  AtPoints<dim, SmallVector<dim>> values;
  std::copy_n(&field[first], n_points<dim>, values.begin());
  return along(axis, point_slopes, values);
}

int axis_of(const Line &line)
{
  return std::abs(line.stride) == 9 ? 2 : std::abs(line.stride) / 3;
}

/// The direction of the outward normal along that axis.
double outward_of(const Line &line)
{
  return line.stride > 0 ? -1 : 1;
}

template <int dim>
SmallVector<dim> part_along(const SmallVector<dim> &normal, const SmallVector<dim> &vector)
{
  return (dot(normal, vector) / dot(normal, normal)) * normal;
}

/// Twice the rate of strain, as the derivative of its square. Without air, the vertical stretching
/// is taken from the horizontal one, by continuity.
template <int dim>
SmallMatrix<dim> stress_of(const SmallMatrix<dim> &gradient, bool has_air)
{
  SmallMatrix<dim> stress;
  double spreading = 0;
  for (int i = 0; i < dim; ++i)
  {
    spreading += i < dim - 1 ? gradient[i][i] : 0;
    for (int j = 0; j < dim; ++j)
      stress[i][j] = gradient[i][j] + gradient[j][i];
  }
  for (int i = 0; i < dim && !has_air; ++i)
    stress[i][i] = i < dim - 1 ? stress[i][i] + 2 * spreading : 0;
  return stress;
}
} // namespace

template <int dim>
[[gnu::flatten]] void compute_advection(const TankMesh<dim> &mesh, const AdvectionRules<dim> &rules,
                                        const PointVectors<dim> &velocity,
                                        const PointVectors<dim> &carrier, PointVectors<dim> &result)
{
  for (std::size_t first = 0; first < mesh.points.size(); first += n_points<dim>)
  {
    AtPoints<dim, SmallVector<dim>> sum;
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; ++axis)
    {
      const auto slopes = slopes_in_cell(velocity, first, axis);
      for (int q = 0; q < n_points<dim>; ++q)
        sum[q] += dot(mesh.points[first + q].axis_gradients[axis], carrier[first + q]) * slopes[q];
    }
    std::copy(sum.begin(), sum.end(), &result[first]);
  }
  const SmallVector<dim> &current = rules.current;
  for (const auto &[inside, outside, crossing, kind] : mesh.face_points)
  {
    const double speed = dot(crossing, inside.trace(carrier));
    double speed_beyond = speed;
    SmallVector<dim> jump = inside.trace(velocity);
    switch (kind)
    {
      case FaceKind::inner:
        speed_beyond = dot(crossing, outside.trace(carrier));
        jump -= outside.trace(velocity);
        break;
      case FaceKind::wall:
        speed_beyond = 0;
        jump = rules.braking * part_along(crossing, jump);
        break;
      case FaceKind::passage:
        speed_beyond = dot(crossing, current);
        jump = speed_beyond < 0 ? jump - current : part_along(crossing, jump - current);
        break;
      case FaceKind::top:
        jump -= current;
    }
    const double fastest = std::max(std::abs(speed), std::abs(speed_beyond));
    inside.lift((fastest / 2 - (speed + speed_beyond) / 4) * jump, result);
  }
}

template <int dim>
ViscousTerm<dim>::ViscousTerm(const TankMesh<dim> &tank, bool is_two_phase,
                              unsigned int iteration_limit)
    : densities(tank.points.size()), viscosities(densities), mesh(tank), has_air(is_two_phase),
      most_iterations(iteration_limit), image(mesh.make_point_vectors()),
      rhs(mesh.make_flat_point_vectors()), solution(rhs)
{
  slopes.fill(image);
}

/// Each face has the mean of its two sides, and no flow passes a wall.
template <int dim>
void ViscousTerm<dim>::differentiate(const PointVectors<dim> &velocity)
{
  for (int axis = 0; axis < dim; ++axis)
    for (std::size_t first = 0; first < mesh.points.size(); first += n_points<dim>)
      std::copy_n(slopes_in_cell(velocity, first, axis).begin(), n_points<dim>,
                  &slopes[axis][first]);
  for (const auto &[inside, outside, crossing, kind] : mesh.face_points)
    if (kind == FaceKind::inner || kind == FaceKind::wall)
    {
      const SmallVector<dim> own = inside.trace(velocity);
      inside.lift(outward_of(inside) * (kind == FaceKind::wall
                                            ? -part_along(crossing, own)
                                            : 0.5 * (outside.trace(velocity) - own)),
                  slopes[axis_of(inside)]);
    }
}

/// The negative transpose of that, so the only stress on a boundary is that normal to a wall.
template <int dim>
void ViscousTerm<dim>::take_divergence(PointVectors<dim> &result)
{
  std::fill(result.begin(), result.end(), SmallVector<dim>());
  for (int axis = 0; axis < dim; ++axis)
  {
    mesh.exchange(slopes[axis]);
    for (std::size_t first = 0; first < mesh.points.size(); first += n_points<dim>)
    {
      const auto share = slopes_in_cell(slopes[axis], first, axis);
      for (int q = 0; q < n_points<dim>; ++q)
        result[first + q] += share[q];
    }
  }
  const auto outflow = [&](const Line &line)
  { return outward_of(line) * line.trace(slopes[axis_of(line)]); };
  for (const auto &[inside, outside, crossing, kind] : mesh.face_points)
  {
    const SmallVector<dim> own = outflow(inside);
    inside.lift(kind == FaceKind::inner  ? -0.5 * (outflow(outside) + own)
                : kind == FaceKind::wall ? part_along(crossing, own) - own
                                         : -own,
                result);
  }
}

template <int dim>
[[gnu::flatten]] void ViscousTerm<dim>::apply(const std::vector<double> &inertia,
                                              PointVectors<dim> &velocity,
                                              PointVectors<dim> &result)
{
  AtPoints<dim> inverse_weights;
  for (int q = 0; q < n_points<dim>; ++q)
    inverse_weights[q] = 1 / unit_weight(q, dim);
  const auto volume = [&](std::size_t i)
  { return mesh.points[i].weight * inverse_weights[i % n_points<dim>]; };

  mesh.exchange(velocity);
  differentiate(velocity);
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
  {
    const SmallMatrix<dim> &axes = mesh.points[i].axis_gradients;
    SmallMatrix<dim> gradient;
    for (int axis = 0; axis < dim; ++axis)
      for (int d = 0; d < dim; ++d)
        gradient[d] += slopes[axis][i][d] * axes[axis];
    const SmallMatrix<dim> stress = stress_of<dim>(gradient, has_air);
    for (int axis = 0; axis < dim; ++axis)
      for (int d = 0; d < dim; ++d)
        slopes[axis][i][d] = viscosities[i] * volume(i) * dot(stress[d], axes[axis]);
  }
  take_divergence(result);
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    result[i] = inertia[i] * velocity[i] - (1 / (densities[i] * volume(i))) * result[i];
}

/// With two phases, the factor bounds the largest eigenvalue of a cell that holds the surface.
template <int dim>
bool ViscousTerm<dim>::is_slight(const std::vector<double> &inertia) const
{
  constexpr double stiffness = 600;
  double largest = 0;
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
  {
    double square = 0;
    for (const SmallVector<dim> &axis : mesh.points[i].axis_gradients)
      square += dot(axis, axis);
    largest = std::max(largest, viscosities[i] * square / (densities[i] * inertia[i]));
  }
  return stiffness * mesh.communicator.max(largest) < 0.5;
}

template <int dim>
bool ViscousTerm<dim>::solve(const std::vector<double> &inertia, const PointVectors<dim> &force,
                             PointVectors<dim> &velocity)
{
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    velocity[i] = (1 / inertia[i]) * force[i];
  // The viscosities of real water and air need only an explicit step.
  if (has_air && is_slight(inertia))
  {
    apply(inertia, velocity, image);
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      velocity[i] += (1 / inertia[i]) * (force[i] - image[i]);
    return true;
  }

  // Scaled by these, the operator is symmetric.
  std::vector<double> scales(mesh.points.size());
  for (std::size_t i = 0; i < scales.size(); ++i)
    scales[i] = std::sqrt(densities[i] * mesh.points[i].weight);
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
                                    apply(inertia, velocity, image);
                                    pack(image, result);
                                  }};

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

template void compute_advection(const TankMesh<2> &, const AdvectionRules<2> &,
                                const PointVectors<2> &, const PointVectors<2> &,
                                PointVectors<2> &);
template void compute_advection(const TankMesh<3> &, const AdvectionRules<3> &,
                                const PointVectors<3> &, const PointVectors<3> &,
                                PointVectors<3> &);
template class ViscousTerm<2>;
template class ViscousTerm<3>;
} // namespace anechoic::wave_tank
