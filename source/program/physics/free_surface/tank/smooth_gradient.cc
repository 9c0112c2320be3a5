#include "physics/free_surface/tank/smooth_gradient.h"

namespace anechoic::wave_tank
{
template <int dim>
SmoothGradient<dim>::SmoothGradient(const TankMesh<dim> &tank)
    : mesh(tank), inverse_masses(mesh.make_heads()), result(mesh.points.size())
{
  components.fill(inverse_masses);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
  {
    AtPoints<dim> weights;
    for (int q = 0; q < n_points<dim>; ++q)
      weights[q] = mesh.points[cell * n_points<dim> + q].weight;
    add(cell, weights, inverse_masses);
  }
  inverse_masses.compress(dealii::VectorOperation::add);
  for (double &mass : inverse_masses)
    mass = 1 / mass;
}

template <int dim>
void SmoothGradient<dim>::add(std::size_t cell, const AtPoints<dim> &weighted, Vector &sums) const
{
  const AtPoints<dim> tested = transform<dim, true>(nodes_to_points, weighted);
  for (int i = 0; i < n_points<dim>; ++i)
    sums.local_element(mesh.cells[cell].nodes[i]) += tested[i];
}

template <int dim>
[[gnu::flatten]] const PointVectors<dim> &SmoothGradient<dim>::of(const Vector &field)
{
  for (Vector &component : components)
    component = 0;
  std::array<AtPoints<dim>, dim> weighted;
  mesh.for_each_point(field,
                      [&](std::size_t i, double, const SmallVector<dim> &gradient)
                      {
                        const std::size_t q = i % n_points<dim>;
                        for (int d = 0; d < dim; ++d)
                          weighted[d][q] = mesh.points[i].weight * gradient[d];
                        for (int d = 0; d < dim && q == n_points<dim> - 1; ++d)
                          add(i / n_points<dim>, weighted[d], components[d]);
                      });
  for (int d = 0; d < dim; ++d)
  {
    components[d].compress(dealii::VectorOperation::add);
    components[d].scale(inverse_masses);
    components[d].update_ghost_values();
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    {
      const AtPoints<dim> values =
          transform<dim>(nodes_to_points, mesh.nodal_values(mesh.cells[cell], components[d]));
      for (int q = 0; q < n_points<dim>; ++q)
        result[cell * n_points<dim> + q][d] = values[q];
    }
  }
  return result;
}

template class SmoothGradient<2>;
template class SmoothGradient<3>;
} // namespace anechoic::wave_tank
