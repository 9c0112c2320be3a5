#include "solvers/finite_element/assembly.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <numeric>

namespace anechoic::finite_element
{
template <int dim>
void assemble_pressure_operators(const Assembly<dim> &assembly, const Stage &stage,
                                 dealii::TrilinosWrappers::SparseMatrix &helmholtz,
                                 Vector &lumped_mass)
{
  const Space<dim> &space = assembly.space;
  dealii::FEValues<dim> cell_values(*space.mapping, space.fe, space.quadrature,
                                    dealii::update_values | dealii::update_gradients |
                                        dealii::update_JxW_values |
                                        dealii::update_quadrature_points);
  dealii::FEFaceValues<dim> face_values(*space.mapping, space.fe, space.face_quadrature,
                                        OpenBoundary<dim>::face_update_flags());
  const double c = assembly.system.jacobian(0)(dim, 0);
  const double stiffness = c * c + stage.gamma * assembly.system.diffusion()(0, 0);
  const std::vector<unsigned int> &own = assembly.shapes[dim];
  dealii::FullMatrix<double> cell_matrix(own.size());
  dealii::Vector<double> cell_mass(own.size());
  std::vector<dealii::types::global_dof_index> indices(own.size());
  auto face = assembly.boundaries.faces.begin();
  for (const auto &cell : space.cells)
  {
    cell_matrix = 0;
    cell_mass = 0;
    cell_values.reinit(cell);
    for (const unsigned int q : cell_values.quadrature_point_indices())
    {
      const LayerFactors<dim> factors =
          assembly.open.factors_at(cell, cell_values.quadrature_point(q), stage.step);
      const Material material = space.material(cell, q);
      for (unsigned int i = 0; i < own.size(); ++i)
      {
        const double mass = material.compressibility * factors.time_derivative *
                            cell_values.shape_value(own[i], q) * cell_values.JxW(q);
        dealii::Tensor<1, dim> slope = stiffness / material.density / factors.time_derivative *
                                       cell_values.JxW(q) * cell_values.shape_grad(own[i], q);
        for (int d = 0; d < dim; ++d)
          slope[d] *= factors.space_derivatives[d] * factors.space_derivatives[d];
        cell_mass[i] += mass;
        for (unsigned int j = 0; j < own.size(); ++j)
          cell_matrix(i, j) +=
              stage.gamma * stage.gamma * mass * cell_values.shape_value(own[j], q) +
              slope * cell_values.shape_grad(own[j], q);
      }
    }
    for (; face != assembly.boundaries.faces.end() && face->cell == cell; ++face)
    {
      if (face->condition.form == ConditionForm::wall)
        continue;
      face_values.reinit(cell, face->number);
      const auto sum = [](const std::vector<double> &v)
      { return std::accumulate(v.begin(), v.end(), 0.); };
      // A face holds the pressure only as firmly as the velocity's nodes beside it can.
      const double firm = stiffness * space.degree * (space.degree + 1) *
                          sum(face_values.get_JxW_values()) / sum(cell_values.get_JxW_values());
      for (const unsigned int q : face_values.quadrature_point_indices())
      {
        const LayerFactors<dim> factors =
            assembly.open.factors_at(cell, face_values.quadrature_point(q), stage.step);
        double across = 0;
        for (int d = 0; d < dim; ++d)
          across += std::pow(face_values.normal_vector(q)[d], 2) * factors.space_derivatives[d];
        const Material material = space.material(cell, face_values.quadrature_point(q));
        const double compliance = material.density * factors.time_derivative / across / firm +
                                  (face->condition.form == ConditionForm::fixed_pressure
                                       ? 0
                                       : material.impedance() / (stage.gamma * c));
        for (unsigned int i = 0; i < own.size(); ++i)
          for (unsigned int j = 0; j < own.size(); ++j)
            cell_matrix(i, j) += across / compliance * face_values.shape_value(own[i], q) *
                                 face_values.shape_value(own[j], q) * face_values.JxW(q);
      }
    }
    const auto all_indices = indices_of(cell);
    std::transform(own.begin(), own.end(), indices.begin(),
                   [&](unsigned int i) { return all_indices[i]; });
    assembly.constraints.distribute_local_to_global(cell_matrix, indices, helmholtz);
    assembly.constraints.distribute_local_to_global(cell_mass, indices, lumped_mass);
  }
  helmholtz.compress(dealii::VectorOperation::add);
  lumped_mass.compress(dealii::VectorOperation::add);
}

ANECHOIC_IN_EACH_DIMENSION(assemble_pressure_operators);
} // namespace anechoic::finite_element
