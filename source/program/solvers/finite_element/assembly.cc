#include "solvers/finite_element/assembly.h"

#include <anechoic/equations/tensors.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace anechoic::finite_element
{
template <int dim>
Assembly<dim>::Assembly(const Space<dim> &elements, const HyperbolicSystem<dim> &equations,
                        Boundaries<dim> &conditions,
                        const dealii::AffineConstraints<double> &all_constraints,
                        const OpenBoundary<dim> &open_boundary, ExactEnds<dim> &exact_ends)
    : space(elements), system(equations), boundaries(conditions), constraints(all_constraints),
      open(open_boundary), exact(exact_ends),
      has_constraints(space.communicator.max(constraints.n_constraints()) > 0),
      cell_values(*space.mapping, space.fe, space.quadrature,
                  dealii::update_values | dealii::update_gradients | dealii::update_JxW_values |
                      open.cell_update_flags()),
      face_values(*space.mapping, space.fe, space.face_quadrature, open.face_update_flags()),
      wall_values(*space.mapping, space.fe, space.face_quadrature,
                  open.face_update_flags() | dealii::update_gradients)
{
  for (unsigned int i = 0; i < space.fe.n_dofs_per_cell(); ++i)
    if (space.component(i) <= dim)
      shapes[space.component(i)].push_back(i);
  if (boundaries.has_entrances)
    list_entrance_cells();
}

template <int dim>
void Assembly<dim>::list_entrance_cells()
{
  for (const auto &cell : space.cells)
  {
    const auto indices = indices_of(cell);
    if (!space.local(cell).in_layer() ||
        std::none_of(indices.begin(), indices.end(),
                     [&](auto i) { return boundaries.entrances(i) != 0; }))
      continue;
    const dealii::FullMatrix<double> zero(indices.size());
    EntranceCell &added = entrance_cells.emplace_back(EntranceCell{cell, zero, zero});
    cell_values.reinit(cell);
    add_own_terms(cell_values, 0, nullptr, added.stiffness);
    for (const std::vector<unsigned int> &component : shapes)
      for (const unsigned int q : cell_values.quadrature_point_indices())
        for (const unsigned int i : component)
          for (const unsigned int j : component)
            added.mass(i, j) +=
                space.material(cell, q).template of_component<dim>(space.component(i)) *
                cell_values.shape_value(i, q) * cell_values.shape_value(j, q) * cell_values.JxW(q);
  }
}

/// As the fade takes the convection by the solution away, that by the steady profile replaces it.
/// So the profile still solves the equations, and it carries what disturbs it.
template <int dim>
typename Assembly<dim>::Convection Assembly<dim>::convection_by(const dealii::FEValues<dim> &values,
                                                                const Vector *extra_velocity) const
{
  Convection result{std::vector<dealii::Tensor<1, dim>>(values.n_quadrature_points),
                    std::vector<double>(values.n_quadrature_points)};
  if (extra_velocity == nullptr)
    return result;
  const dealii::FEValuesExtractors::Vector velocity(0);
  std::vector<dealii::Tensor<1, dim>> steady = result.velocities;
  values[velocity].get_function_values(*extra_velocity, result.velocities);
  if (profiles != nullptr)
    values[velocity].get_function_values(*profiles, steady);
  for (const unsigned int q : values.quadrature_point_indices())
  {
    const Fade<dim> fade = space.mesh.plan.fade_at(space.local(values.get_cell()).layers,
                                                   small_vector(values.quadrature_point(q)));
    const dealii::Tensor<1, dim> disturbance = result.velocities[q] - steady[q];
    result.velocities[q] = steady[q] + fade.weight * disturbance;
    result.sinks[q] = disturbance * to_tensor(fade.gradient);
  }
  return result;
}

template <int dim>
void Assembly<dim>::add_own_terms(const dealii::FEValues<dim> &values, double gamma,
                                  const Vector *extra_velocity,
                                  dealii::FullMatrix<double> &matrix) const
{
  const auto [extra, sinks] = convection_by(values, extra_velocity);
  std::vector<double> divisors(values.n_quadrature_points, 1);
  std::vector<Material> materials(values.n_quadrature_points);
  for (const unsigned int q : values.quadrature_point_indices())
    materials[q] = space.material(values.get_cell(), q);
  if (mass_divisors != nullptr)
    values[dealii::FEValuesExtractors::Scalar(dim)].get_function_values(*mass_divisors, divisors);
  for (int row = 0; row <= dim; ++row)
    for (int column = 0; column <= dim; ++column)
    {
      dealii::Tensor<1, dim> flux;
      for (int d = 0; d < dim; ++d)
        flux[d] = system.jacobian(d)(row, column);
      if (row != column && flux.norm() == 0)
        continue;
      const double diffusion = system.diffusion()(row, column);
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int j : shapes[column])
        {
          const dealii::Tensor<1, dim> slope = values.JxW(q) * values.shape_grad(j, q);
          const double value = values.JxW(q) * values.shape_value(j, q);
          double tested = flux * slope;
          if (row == column)
            tested += row < dim
                          ? extra[q] * slope +
                                (gamma * materials[q].density / divisors[q] + sinks[q]) * value
                          : gamma * materials[q].compressibility * value;
          for (const unsigned int i : shapes[row])
            matrix(i, j) +=
                values.shape_value(i, q) * tested + diffusion * (values.shape_grad(i, q) * slope);
        }
    }
}

/// The Laplacian alone would make the normal derivative vanish at a curved wall, and not the shear.
template <int dim>
void Assembly<dim>::add_slip_term(dealii::FullMatrix<double> &matrix) const
{
  for (const unsigned int q : wall_values.quadrature_point_indices())
    for (int row = 0; row < dim; ++row)
      for (int column = 0; column < dim; ++column)
        for (const unsigned int i : shapes[row])
          for (const unsigned int j : shapes[column])
            matrix(i, j) += system.diffusion()(0, 0) * wall_values.JxW(q) *
                            wall_values.shape_value(i, q) * wall_values.normal_vector(q)[column] *
                            wall_values.shape_grad(j, q)[row];
}

template <int dim>
void Assembly<dim>::assemble_matrix(const Stage &stage, const Vector *extra_velocity,
                                    Matrix &matrix) const
{
  matrix = 0;
  dealii::FullMatrix<double> cell_matrix(space.fe.n_dofs_per_cell());
  auto face = boundaries.faces.begin();
  for (const auto &cell : space.cells)
  {
    cell_matrix = 0;
    cell_values.reinit(cell);
    add_own_terms(cell_values, stage.gamma, extra_velocity, cell_matrix);
    open.add_cell_matrix(cell_values, stage.step, cell_matrix);
    for (; face != boundaries.faces.end() && face->cell == cell; ++face)
    {
      face_values.reinit(cell, face->number);
      if (face->is_exact)
        exact.if_any([&](auto &ends)
                     { ends.add_face_matrix(face_values, stage.step, cell_matrix); });
      else
        open.add_face_matrix(face_values, stage.step, cell_matrix, face->condition);
      if (face->condition.form == ConditionForm::wall && system.diffusion()(0, 0) > 0 &&
          !space.local(cell).cartesian)
      {
        wall_values.reinit(cell, face->number);
        add_slip_term(cell_matrix);
      }
    }
    constraints.distribute_local_to_global(cell_matrix, indices_of(cell), matrix);
  }
  matrix.compress(dealii::VectorOperation::add);
}

/// A face outside the layers takes its wave at the quadrature points, so that the wave ends with
/// the face. What OpenBoundary has added for the nodes of an entrance is taken back.
template <int dim>
void Assembly<dim>::add_face_data(const typename Boundaries<dim>::Face &face, double time,
                                  const Vector *wave, dealii::Vector<double> &cell_rhs)
{
  dealii::Vector<double> nodal(cell_rhs.size());
  if (wave != nullptr)
    face.cell->get_dof_values(*wave, nodal);
  for (unsigned int q = 0;
       q < face_values.n_quadrature_points && (face.takes_wave || !nodal.all_zero()); ++q)
  {
    const dealii::Tensor<1, dim> &normal = face_values.normal_vector(q);
    const Material material = space.material(face.cell, face_values.quadrature_point(q));
    AcousticState<dim> data;
    if (face.takes_wave)
      data = boundaries.wave_on(face, small_vector(face_values.quadrature_point(q)),
                                small_vector(normal), material, time);
    const dealii::FullMatrix<double> condition =
        space.mesh.medium ? condition_matrix(system_in(material, system), normal, face.condition)
                          : condition_matrix(system, normal, face.condition);
    for (int column = 0; column <= dim; ++column)
    {
      for (const unsigned int j : shapes[column])
        data[column] -= nodal[j] * face_values.shape_value(j, q);
      for (int row = 0; row <= dim; ++row)
        for (const unsigned int i : shapes[row])
          cell_rhs[i] += face_values.JxW(q) * face_values.shape_value(i, q) *
                         condition(row, column) * data[column];
    }
  }
}

template <int dim>
void Assembly<dim>::add_rhs(const Stage &stage, double time, const Vector *wave,
                            const Vector *wave_rate, Vector &rhs)
{
  dealii::Vector<double> cell_rhs(space.fe.n_dofs_per_cell());
  dealii::Vector<double> nodal(cell_rhs.size());
  std::vector<dealii::types::global_dof_index> indices(cell_rhs.size());
  const auto finish = [&](const auto &cell)
  {
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(cell_rhs, indices, rhs);
    std::fill(cell_rhs.begin(), cell_rhs.end(), 0);
  };
  for (const auto &cell : space.cells)
    if (space.local(cell).in_layer())
    {
      open.add_cell_rhs(cell, stage.step, cell_rhs);
      finish(cell);
    }
  for (const auto &face : boundaries.faces)
  {
    face_values.reinit(face.cell, face.number);
    if (face.is_exact)
      exact.if_any([&](auto &ends) { ends.add_face_rhs(face_values, stage.step, cell_rhs); });
    else
      open.add_face_rhs(face_values, stage.step, cell_rhs, face.condition);
    if (!space.local(face.cell).in_layer())
      add_face_data(face, time, wave, cell_rhs);
    finish(face.cell);
  }
  for (const EntranceCell &entrance : entrance_cells)
  {
    entrance.cell->get_dof_values(*wave, nodal);
    entrance.stiffness.vmult_add(cell_rhs, nodal);
    entrance.cell->get_dof_values(*wave_rate, nodal);
    entrance.mass.vmult_add(cell_rhs, nodal);
    finish(entrance.cell);
  }
  rhs.compress(dealii::VectorOperation::add);
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Assembly);
} // namespace anechoic::finite_element
