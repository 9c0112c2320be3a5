#include <anechoic/assembly/constrained_condition.h>

#include "../equations/eigen_matrices.h"
#include "local_checks.h"

#include <anechoic/absorbers/system_terms.h>

#include <deal.II/base/quadrature_lib.h>

#include <Eigen/LU>

#include <map>

namespace anechoic
{
namespace
{
/// What the open faces around one DoF say of it.
template <int dim>
struct OpenDof
{
  bool is_at_corner() const
  {
    return std::any_of(normals.begin(), normals.end(),
                       [&](const auto &normal)
                       { return normal * normals[0] < std::cos(M_PI / 6); });
  }

  dealii::Tensor<1, dim> mean_normal() const
  {
    dealii::Tensor<1, dim> sum;
    for (const dealii::Tensor<1, dim> &normal : normals)
      sum += normal;
    return sum / sum.norm();
  }

  int unknown = 0;
  std::vector<dealii::Tensor<1, dim>> normals;
  /// The pressure at its node, as weights of other DoFs.
  std::vector<std::pair<dealii::types::global_dof_index, double>> pressure;
};

/// The unknown that shape @p i belongs to; dim + 1 if there is none.
template <int dim>
int unknown_of_shape(const dealii::FiniteElement<dim> &fe, unsigned int i,
                     const std::array<unsigned int, dim + 1> &components)
{
  return std::find(components.begin(), components.end(), fe.system_to_component_index(i).first) -
         components.begin();
}

template <int dim>
void require_lagrange(const dealii::FiniteElement<dim> &fe, unsigned int last_component)
{
  const bool has_nodes_on_faces =
      dim > 1 ? fe.has_face_support_points() : fe.n_dofs_per_vertex() > 0;
  if (last_component >= fe.n_components() || !fe.is_primitive() || !has_nodes_on_faces)
    throw std::invalid_argument("ConstrainedCondition needs continuous Lagrange elements, with a "
                                "component for each unknown and each multiplier.");
}

template <int dim>
void survey_open_face(const dealii::Mapping<dim> &mapping,
                      const typename dealii::DoFHandler<dim>::active_cell_iterator &cell,
                      unsigned int face, const std::array<unsigned int, dim + 1> &components,
                      std::map<dealii::types::global_dof_index, OpenDof<dim>> &dofs)
{
  const dealii::FiniteElement<dim> &fe = cell->get_fe();
  require_lagrange(fe, std::max(components[dim - 1], components[dim]));
  dealii::Quadrature<dim - 1> nodes = dealii::QGauss<dim - 1>(1);
  if constexpr (dim > 1)
    nodes = dealii::Quadrature<dim - 1>(fe.get_unit_face_support_points(face));
  dealii::FEFaceValues<dim> values(mapping, fe, nodes,
                                   dealii::update_values | dealii::update_normal_vectors);
  values.reinit(cell, face);
  std::vector<dealii::types::global_dof_index> indices(fe.n_dofs_per_cell());
  cell->get_dof_indices(indices);
  const auto equals = [](double value, double which) { return std::abs(value - which) < 1e-10; };
  for (const unsigned int i : values.dof_indices())
  {
    const int unknown = unknown_of_shape(fe, i, components);
    unsigned int q = 0;
    while (q < nodes.size() && !equals(values.shape_value(i, q), 1))
      ++q;
    if (unknown > dim || q == nodes.size())
      continue;
    OpenDof<dim> &dof = dofs[indices[i]];
    dof.unknown = unknown;
    dof.normals.push_back(values.normal_vector(q));
    dof.pressure.clear();
    for (const unsigned int j : values.dof_indices())
      if (unknown_of_shape(fe, j, components) == dim && !equals(values.shape_value(j, q), 0))
        dof.pressure.emplace_back(indices[j], values.shape_value(j, q));
  }
}

/// The vector unknown of the wave that leaves, for a scalar unknown of 1.
template <int dim>
Eigen::VectorXd leaving_ratio(const Eigen::MatrixXd &slab, const HyperbolicSystem<dim> &system)
{
  const Eigen::MatrixXd h = to_eigen(system.mass()).lu().solve(slab);
  return -h.topLeftCorner(dim, dim).lu().solve(h.col(dim).head(dim));
}
} // namespace

template <int dim>
ConstrainedCondition<dim>::ConstrainedCondition(const HyperbolicSystem<dim> &system,
                                                const dealii::FEValuesExtractors::Vector &velocity,
                                                const dealii::FEValuesExtractors::Scalar &pressure,
                                                std::set<dealii::types::boundary_id> open_ids)
    : equations(system), ids(std::move(open_ids))
{
  for (int d = 0; d < dim; ++d)
    components[d] = velocity.first_vector_component + d;
  components[dim] = pressure.component;
  if (system.n_components() != dim + 1 ||
      std::count(components.begin(), components.end(), pressure.component) > 1)
    throw std::invalid_argument("ConstrainedCondition needs a system whose unknowns are a vector "
                                "and then a scalar, and a different component for each.");
}

template <int dim>
void ConstrainedCondition<dim>::add_constraints(
    const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
    dealii::AffineConstraints<double> &constraints) const
{
  const auto slab = [&](const dealii::Tensor<1, dim> &normal)
  { return to_eigen(simple_layer_matrix(equations, normal, LayerModel::slab)); };
  for (int d = 0; d < dim; ++d)
  {
    dealii::Tensor<1, dim> axis;
    axis[d] = 1;
    const Eigen::MatrixXd matrix = slab(axis);
    if (std::abs(matrix(d, dim) - matrix(dim, d)) > 1e-9 * std::abs(matrix(d, dim)))
      throw std::invalid_argument(
          "ConstrainedCondition: add_constraints() needs equations that are scaled to be "
          "symmetric. Scale them so, or use constrain_multipliers() and add_multiplier_terms().");
  }

  std::map<dealii::types::global_dof_index, OpenDof<dim>> dofs;
  for (const auto &cell : dof_handler.active_cell_iterators())
    for (const unsigned int face : cell->face_indices())
      if (!cell->is_artificial() && cell->at_boundary(face) &&
          ids.count(cell->face(face)->boundary_id()) != 0)
        survey_open_face<dim>(mapping, cell, face, components, dofs);

  const std::vector<double> &reference = equations.reference_state();
  for (const auto &[index, dof] : dofs)
  {
    if (!constraints.can_store_line(index) || constraints.is_constrained(index) ||
        (dof.unknown == dim && !dof.is_at_corner()))
      continue;
    const double ratio =
        dof.is_at_corner() ? 0 : leaving_ratio(slab(dof.mean_normal()), equations)[dof.unknown];
    constraints.add_line(index);
    constraints.set_inhomogeneity(index, reference[dof.unknown] - ratio * reference[dim]);
    for (const auto &[other, weight] : dof.pressure)
      if (ratio != 0)
        constraints.add_entry(index, other, ratio * weight);
  }
}

template <int dim>
void ConstrainedCondition<dim>::constrain_multipliers(
    const dealii::DoFHandler<dim> &dof_handler,
    const dealii::FEValuesExtractors::Vector &multiplier,
    dealii::AffineConstraints<double> &constraints) const
{
  const unsigned int first = multiplier.first_vector_component;
  std::map<dealii::types::global_dof_index, bool> is_needed;
  std::vector<dealii::types::global_dof_index> indices;
  for (const auto &cell : dof_handler.active_cell_iterators())
  {
    if (cell->is_artificial())
      continue;
    const dealii::FiniteElement<dim> &fe = cell->get_fe();
    require_lagrange(fe, std::max({first + dim - 1, components[dim - 1], components[dim]}));
    if (fe.get_sub_fe(first, 1).get_name() != fe.get_sub_fe(components[0], 1).get_name() ||
        std::any_of(components.begin(), components.end(),
                    [&](unsigned int taken) { return taken >= first && taken < first + dim; }))
      throw std::invalid_argument("ConstrainedCondition: the multiplier needs components of its "
                                  "own, with the same element as the velocity.");
    indices.resize(fe.n_dofs_per_cell());
    cell->get_dof_indices(indices);
    for (unsigned int i = 0; i < indices.size(); ++i)
    {
      const auto [component, node] = fe.system_to_component_index(i);
      if (component < first || component >= first + dim)
        continue;
      const auto velocity =
          indices[fe.component_to_system_index(components[component - first], node)];
      bool &needed = is_needed[indices[i]];
      for (const unsigned int face : cell->face_indices())
        needed =
            needed || (cell->at_boundary(face) && ids.count(cell->face(face)->boundary_id()) != 0 &&
                       fe.has_support_on_face(i, face) && !constraints.is_constrained(velocity));
    }
  }
  for (const auto &[index, needed] : is_needed)
    if (!needed && constraints.can_store_line(index) && !constraints.is_constrained(index))
      constraints.add_line(index);
}

template <int dim>
void ConstrainedCondition<dim>::add_multiplier_terms(
    const dealii::FEFaceValues<dim> &fe_face_values,
    const dealii::FEValuesExtractors::Vector &multiplier, dealii::FullMatrix<double> &cell_matrix,
    dealii::Vector<double> &cell_rhs) const
{
  require_local_fit("ConstrainedCondition", fe_face_values,
                    dealii::update_values | dealii::update_normal_vectors |
                        dealii::update_JxW_values,
                    {cell_matrix.m(), cell_matrix.n(), cell_rhs.size()});
  const auto face = fe_face_values.get_cell()->face(fe_face_values.get_face_number());
  if (!face->at_boundary() || ids.count(face->boundary_id()) == 0)
    return;
  const dealii::FiniteElement<dim> &fe = fe_face_values.get_fe();
  const Eigen::Map<const Eigen::VectorXd> reference(equations.reference_state().data(), dim + 1);
  for (const unsigned int q : fe_face_values.quadrature_point_indices())
  {
    // The multiplier stands for the large K times the misfit, so it enters as the penalty does.
    const Eigen::MatrixXd slab =
        to_eigen(simple_layer_matrix(equations, fe_face_values.normal_vector(q), LayerModel::slab));
    for (const unsigned int i : fe_face_values.dof_indices())
    {
      const unsigned int d =
          fe.system_to_component_index(i).first - multiplier.first_vector_component;
      if (d >= dim)
        continue;
      const double weight = fe_face_values.shape_value(i, q) * fe_face_values.JxW(q);
      cell_rhs[i] += weight * slab.row(d).dot(reference);
      for (const unsigned int j : fe_face_values.dof_indices())
        if (const int unknown = unknown_of_shape(fe, j, components); unknown <= dim)
        {
          cell_matrix(i, j) += weight * slab(d, unknown) * fe_face_values.shape_value(j, q);
          cell_matrix(j, i) += weight * slab(unknown, d) * fe_face_values.shape_value(j, q);
        }
    }
  }
}

template class ConstrainedCondition<1>;
template class ConstrainedCondition<2>;
template class ConstrainedCondition<3>;
} // namespace anechoic
