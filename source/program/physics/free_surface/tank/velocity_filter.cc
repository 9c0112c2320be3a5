#include "physics/free_surface/tank/velocity_filter.h"

namespace anechoic::wave_tank
{
namespace
{
/// The damping rate, over the rate at which the rough part crosses its cell.
constexpr double filter_strength = 20;

/// Removes from @p values their part along @p shape, in the product with these @p masses.
template <typename Masses, typename Values>
void remove_part(const Masses &masses, const Masses &shape, double inverse_square, Values &values)
{
  typename Values::value_type product{};
  for (std::size_t q = 0; q < values.size(); ++q)
    product += (masses[q] * shape[q]) * values[q];
  for (std::size_t q = 0; q < values.size(); ++q)
    values[q] -= (inverse_square * shape[q]) * product;
}
} // namespace

template <int dim>
[[gnu::flatten]] void filter_velocity(const TankMesh<dim> &mesh,
                                      const std::vector<double> &densities, double time_step,
                                      PointVectors<dim> &velocities)
{
  std::array<AtPoints<dim>, dim + 1> linear;
  for (int q = 0; q < n_points<dim>; ++q)
    for (int axis = 0; axis <= dim; ++axis)
      linear[axis][q] = axis == dim ? 1 : gauss_points[grid_index(q, axis, 3)] - 0.5;

  for (std::size_t first = 0; first < mesh.points.size(); first += n_points<dim>)
  {
    AtPoints<dim> masses;
    AtPoints<dim, SmallVector<dim>> rough;
    double mass = 0;
    for (int q = 0; q < n_points<dim>; ++q)
    {
      mass += masses[q] = mesh.points[first + q].weight * densities[first + q];
      rough[q] = velocities[first + q];
    }
    // Gram and Schmidt's method gives the residual of the least-squares fit.
    std::array<AtPoints<dim>, dim + 1> shapes = linear;
    for (int i = 0; i <= dim; ++i)
    {
      double square = 0;
      for (int q = 0; q < n_points<dim>; ++q)
        square += masses[q] * shapes[i][q] * shapes[i][q];
      remove_part(masses, shapes[i], 1 / square, rough);
      for (int j = i + 1; j <= dim; ++j)
        remove_part(masses, shapes[i], 1 / square, shapes[j]);
    }
    double square = 0;
    for (int q = 0; q < n_points<dim>; ++q)
      for (const SmallVector<dim> &axis : mesh.points[first + q].axis_gradients)
        square += masses[q] * std::pow(dot(axis, rough[q]), 2);
    const double damping = filter_strength * time_step * std::sqrt(square / mass);
    for (int q = 0; q < n_points<dim>; ++q)
      velocities[first + q] -= (damping / (1 + damping)) * rough[q];
  }
}

template void filter_velocity(const TankMesh<2> &, const std::vector<double> &, double,
                              PointVectors<2> &);
template void filter_velocity(const TankMesh<3> &, const std::vector<double> &, double,
                              PointVectors<3> &);
} // namespace anechoic::wave_tank
