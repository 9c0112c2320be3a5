#include "solvers/finite_element/forces.h"

#include <deal.II/fe/fe_values.h>

namespace anechoic::finite_element
{
template <int dim>
Forces<dim>::Forces(const Space<dim> &elements, const Case &settings)
    : space(elements), medium(settings.medium), n_bodies(settings.output.forces->size())
{
  for (const auto &cell : space.cells)
    for (int face = 0; face < 2 * dim && !space.local(cell).in_layer(); ++face)
    {
      const int boundary = space.local(cell).neighbours[face].boundary;
      for (std::size_t body = 0; body < n_bodies && boundary != no_boundary; ++body)
        if ((*settings.output.forces)[body] == settings.boundaries[boundary].name)
          faces.push_back({cell, face, body});
    }
}

template <int dim>
std::vector<double> Forces<dim>::values(const Vector &solution) const
{
  if (n_bodies == 0)
    return {};
  dealii::FEFaceValues<dim> values(*space.mapping, space.fe, space.face_quadrature,
                                   dealii::update_values | dealii::update_gradients |
                                       dealii::update_normal_vectors | dealii::update_JxW_values);
  std::vector<double> pressures(values.n_quadrature_points);
  std::vector<dealii::SymmetricTensor<2, dim>> strains(values.n_quadrature_points);
  std::vector<double> forces(dim * n_bodies);
  for (const Face &face : faces)
  {
    values.reinit(face.cell, face.number);
    values[dealii::FEValuesExtractors::Scalar(dim)].get_function_values(solution, pressures);
    values[dealii::FEValuesExtractors::Vector(0)].get_function_symmetric_gradients(solution,
                                                                                   strains);
    for (const unsigned int q : values.quadrature_point_indices())
    {
      const dealii::Tensor<1, dim> traction =
          medium.density * medium.sound_speed * pressures[q] * values.normal_vector(q) -
          2 * medium.viscosity * (strains[q] * values.normal_vector(q));
      for (int d = 0; d < dim; ++d)
        forces[dim * face.body + d] += traction[d] * values.JxW(q);
    }
  }
  return space.communicator.sum(forces);
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Forces);
} // namespace anechoic::finite_element
