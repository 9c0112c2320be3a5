#include <anechoic/assembly/incompressible_outflow.h>

#include "../base/messages.h"
#include "local_checks.h"

#include <optional>

namespace anechoic
{
namespace
{
/// The velocity's shape functions, whether the element has all its components or one.
template <int dim>
class VelocityTerms
{
public:
  VelocityTerms(const dealii::FEValuesBase<dim> &fe_values,
                const dealii::FEValuesExtractors::Vector &velocity,
                dealii::FullMatrix<double> &cell_matrix, dealii::Vector<double> &cell_rhs)
      : values(fe_values), first(velocity.first_vector_component), matrix(cell_matrix),
        rhs(cell_rhs)
  {
    if (first > values.get_fe().n_components() || first + dim > values.get_fe().n_components())
      throw std::invalid_argument("IncompressibleOutflow: the element lacks the velocity's "
                                  "components. With a scalar element, pass a component's number.");
  }

  VelocityTerms(const dealii::FEValuesBase<dim> &fe_values, unsigned int component,
                dealii::FullMatrix<double> &cell_matrix, dealii::Vector<double> &cell_rhs)
      : values(fe_values), only(component), matrix(cell_matrix), rhs(cell_rhs)
  {
    if (component >= dim || values.get_fe().n_components() != 1)
      throw std::invalid_argument("IncompressibleOutflow: a component's number needs a scalar "
                                  "element, and must be below dim. Otherwise pass an extractor.");
  }

  void require_fit(dealii::UpdateFlags more_flags, std::size_t n_points) const
  {
    require_local_fit("IncompressibleOutflow", values,
                      dealii::update_quadrature_points | dealii::update_JxW_values | more_flags,
                      {matrix.m(), matrix.n(), rhs.size()});
    if (n_points != values.n_quadrature_points)
      throw std::invalid_argument(sentence("IncompressibleOutflow: there are ", n_points,
                                           " velocities for ", values.n_quadrature_points,
                                           " quadrature points. Give one for each."));
  }

  /// Adds v . (of_trial u) to the matrix, and v . load to the right-hand side.
  void add(unsigned int q, const dealii::Tensor<2, dim> &of_trial,
           const dealii::Tensor<1, dim> &load)
  {
    shapes.assign(values.dofs_per_cell, {});
    for (const unsigned int i : values.dof_indices())
      if (only)
        shapes[i][*only] = values.shape_value(i, q);
      else
        shapes[i] = values[dealii::FEValuesExtractors::Vector(first)].value(i, q);
    for (const unsigned int i : values.dof_indices())
    {
      const dealii::Tensor<1, dim> test = values.JxW(q) * shapes[i];
      const dealii::Tensor<1, dim> row = test * of_trial;
      rhs[i] += test * load;
      for (const unsigned int j : values.dof_indices())
        matrix(i, j) += row * shapes[j];
    }
  }

  void add(unsigned int q, double coefficient, const dealii::Tensor<1, dim> &target)
  {
    if (coefficient != 0)
      add(q, coefficient * dealii::unit_symmetric_tensor<dim>(), coefficient * target);
  }

  /// Adds the viscosity times grad v : grad u to the matrix, and times grad v : target to the
  /// right-hand side.
  void add_diffusion(unsigned int q, double viscosity, const dealii::Tensor<2, dim> &target)
  {
    slopes.assign(values.dofs_per_cell, {});
    for (const unsigned int i : values.dof_indices())
      if (only)
        slopes[i][*only] = values.shape_grad(i, q);
      else
        slopes[i] = values[dealii::FEValuesExtractors::Vector(first)].gradient(i, q);
    for (const unsigned int i : values.dof_indices())
    {
      const dealii::Tensor<2, dim> test = viscosity * values.JxW(q) * slopes[i];
      rhs[i] += scalar_product(test, target);
      for (const unsigned int j : values.dof_indices())
        matrix(i, j) += scalar_product(test, slopes[j]);
    }
  }

private:
  const dealii::FEValuesBase<dim> &values;
  unsigned int first = 0;
  std::optional<unsigned int> only;
  dealii::FullMatrix<double> &matrix;
  dealii::Vector<double> &rhs;
  std::vector<dealii::Tensor<1, dim>> shapes;
  std::vector<dealii::Tensor<2, dim>> slopes;
};
} // namespace

template <int dim>
IncompressibleOutflow<dim>::IncompressibleOutflow(const Layers<dim> &zone,
                                                  const dealii::Triangulation<dim> &triangulation,
                                                  Profile steady_profile, double speed,
                                                  double density)
    : layers(zone), profile(std::move(steady_profile)), crossing_speed(speed), rho(density)
{
  if (!profile || !(speed > 0 && density > 0) || !std::isfinite(speed + density))
    throw std::invalid_argument(sentence("IncompressibleOutflow needs a profile, and a positive "
                                         "speed and density; these are ",
                                         speed, " and ", density, "."));
  if (!layers.is_empty() && layers.model() != LayerModel::alhc)
    throw std::invalid_argument(
        "IncompressibleOutflow: an incompressible flow has no sound for a PML to match. Take the "
        "zone from design_vortex_zone(), or use OpenBoundary for a compressible flow.");
  layers.require_meshed(triangulation);
}

template <int dim>
double IncompressibleOutflow<dim>::viscosity(const Cell &cell, const dealii::Point<dim> &x) const
{
  double width = 0;
  for (const Absorber &absorber : layers.absorbers())
    width = std::max(width, absorber.width);
  return rho * crossing_speed * layers.at(cell, x).rate * width * width / 16;
}

template <int dim>
dealii::Tensor<2, dim>
IncompressibleOutflow<dim>::profile_gradient(const Cell &cell, const dealii::Point<dim> &x) const
{
  const double step = 1e-4 * cell->minimum_vertex_distance();
  dealii::Tensor<2, dim> derivatives;
  for (unsigned int d = 0; d < dim; ++d)
  {
    const dealii::Tensor<1, dim> shift = step * dealii::Point<dim>::unit_vector(d);
    derivatives[d] = (profile(x + shift) - profile(x - shift)) / (2 * step);
  }
  return transpose(derivatives);
}

template <int dim>
double IncompressibleOutflow<dim>::face_coefficient(const Velocity &carrier,
                                                    const Velocity &normal) const
{
  return rho / 2 * std::max(-(carrier * normal), 0.);
}

template <int dim>
void IncompressibleOutflow<dim>::add_cell_terms(
    const dealii::FEValuesBase<dim> &fe_values, const dealii::FEValuesExtractors::Vector &velocity,
    dealii::FullMatrix<double> &cell_matrix, dealii::Vector<double> &cell_rhs,
    const std::vector<dealii::Tensor<2, dim>> &iterate_gradients) const
{
  VelocityTerms<dim> terms(fe_values, velocity, cell_matrix, cell_rhs);
  terms.require_fit(dealii::update_gradients, iterate_gradients.empty()
                                                  ? fe_values.n_quadrature_points
                                                  : iterate_gradients.size());
  if (layers.contains(fe_values.get_cell()))
    for (const unsigned int q : fe_values.quadrature_point_indices())
    {
      const dealii::Point<dim> &x = fe_values.quadrature_point(q);
      dealii::Tensor<2, dim> target = profile_gradient(fe_values.get_cell(), x);
      if (!iterate_gradients.empty())
        target -= iterate_gradients[q];
      terms.add_diffusion(q, viscosity(fe_values.get_cell(), x), target);
    }
}

template <int dim>
void IncompressibleOutflow<dim>::add_cell_terms(const dealii::FEValuesBase<dim> &fe_values,
                                                unsigned int component,
                                                dealii::FullMatrix<double> &cell_matrix,
                                                dealii::Vector<double> &cell_rhs) const
{
  VelocityTerms<dim> terms(fe_values, component, cell_matrix, cell_rhs);
  terms.require_fit(dealii::update_gradients, fe_values.n_quadrature_points);
  if (layers.contains(fe_values.get_cell()))
    for (const unsigned int q : fe_values.quadrature_point_indices())
    {
      const dealii::Point<dim> &x = fe_values.quadrature_point(q);
      terms.add_diffusion(q, viscosity(fe_values.get_cell(), x),
                          profile_gradient(fe_values.get_cell(), x));
    }
}

template <int dim>
void IncompressibleOutflow<dim>::add_face_terms(const dealii::FEValuesBase<dim> &fe_face_values,
                                                const dealii::FEValuesExtractors::Vector &velocity,
                                                const std::vector<Velocity> &carrier,
                                                dealii::FullMatrix<double> &cell_matrix,
                                                dealii::Vector<double> &cell_rhs) const
{
  VelocityTerms<dim> terms(fe_face_values, velocity, cell_matrix, cell_rhs);
  terms.require_fit(dealii::update_values | dealii::update_normal_vectors, carrier.size());
  for (const unsigned int q : fe_face_values.quadrature_point_indices())
    terms.add(q, face_coefficient(carrier[q], fe_face_values.normal_vector(q)),
              profile(fe_face_values.quadrature_point(q)));
}

template <int dim>
void IncompressibleOutflow<dim>::add_face_terms(const dealii::FEValuesBase<dim> &fe_face_values,
                                                unsigned int component,
                                                const std::vector<Velocity> &carrier,
                                                dealii::FullMatrix<double> &cell_matrix,
                                                dealii::Vector<double> &cell_rhs) const
{
  VelocityTerms<dim> terms(fe_face_values, component, cell_matrix, cell_rhs);
  terms.require_fit(dealii::update_values | dealii::update_normal_vectors, carrier.size());
  for (const unsigned int q : fe_face_values.quadrature_point_indices())
    terms.add(q, face_coefficient(carrier[q], fe_face_values.normal_vector(q)),
              profile(fe_face_values.quadrature_point(q)));
}

template <int dim>
void IncompressibleOutflow<dim>::add_newton_face_terms(
    const dealii::FEValuesBase<dim> &fe_face_values,
    const dealii::FEValuesExtractors::Vector &velocity, const std::vector<Velocity> &iterate,
    dealii::FullMatrix<double> &cell_matrix, dealii::Vector<double> &cell_rhs) const
{
  VelocityTerms<dim> terms(fe_face_values, velocity, cell_matrix, cell_rhs);
  terms.require_fit(dealii::update_values | dealii::update_normal_vectors, iterate.size());
  for (const unsigned int q : fe_face_values.quadrature_point_indices())
  {
    const Velocity &normal = fe_face_values.normal_vector(q);
    const double coefficient = face_coefficient(iterate[q], normal);
    if (coefficient == 0)
      continue;
    const Velocity deviation = iterate[q] - profile(fe_face_values.quadrature_point(q));
    terms.add(q,
              coefficient * dealii::unit_symmetric_tensor<dim>() -
                  rho / 2 * outer_product(deviation, normal),
              -coefficient * deviation);
  }
}

template class IncompressibleOutflow<1>;
template class IncompressibleOutflow<2>;
template class IncompressibleOutflow<3>;
} // namespace anechoic
