#include "wave_terms.h"

#include "../../base/collective.h"
#include "../../base/messages.h"
#include "../reference_shapes.h"

#include <deal.II/fe/fe_values.h>

namespace anechoic
{
template <int dim>
WaveTerms<dim>::WaveTerms(const LayerRegion<dim> &region, const DofSubset &subset,
                          const dealii::Mapping<dim> &mapping,
                          const dealii::Quadrature<dim> &quadrature, const Coefficient<dim> &mass,
                          const Coefficient<dim> &stiffness, bool lumps_mass)
    : dofs(subset), n_cells(static_cast<Eigen::Index>(region.cells.size())),
      values(shape_values_at(region.dof_handler.get_fe(), quadrature.get_points())),
      slopes(shape_slopes_at(region.dof_handler.get_fe(), quadrature.get_points())),
      has_lumped_mass(lumps_mass || (values.transpose() * values).isIdentity(1e-10))
{
  dealii::FEValues<dim> fe_values(mapping, region.dof_handler.get_fe(), quadrature,
                                  dealii::update_quadrature_points | dealii::update_JxW_values |
                                      dealii::update_inverse_jacobians);
  struct Tabulated
  {
    LayerStretch<dim> stretch;
    dealii::Tensor<2, dim> inverse_jacobian;
    double mass;
    double stiffness;
  };
  std::vector<Tabulated> points;
  double speed = 0;
  std::string complaint;
  for (const auto &cell : region.cells)
  {
    fe_values.reinit(cell);
    for (const unsigned int q : fe_values.quadrature_point_indices())
    {
      const dealii::Point<dim> &x = fe_values.quadrature_point(q);
      const double m = mass(cell, x);
      const double k = stiffness(cell, x);
      if (!(m > 0 && k > 0) || !std::isfinite(m + k))
        complaint = sentence("WaveBoundary: at (", x, ") in a layer the coefficients are m = ", m,
                             " and k = ", k, ". Both must be positive there too.");
      speed = std::max(speed, std::sqrt(k / m));
      points.push_back({region.layers.at(cell, x).stretch, fe_values.inverse_jacobian(q),
                        m * fe_values.JxW(q), k * fe_values.JxW(q)});
    }
  }
  throw_if_any(complaint, region.communicator);
  // A stretch that followed the local speed would jump at an interface.
  speed = dealii::Utilities::MPI::max(speed, region.communicator);
  for (const Tabulated &point : points)
  {
    const LayerStretch<dim> stretch = point.stretch.for_speed(speed);
    flux_points.push_back({StretchedFlux<dim>(stretch), point.inverse_jacobian, point.stiffness});
    mass_points.emplace_back(stretch, point.mass);
  }
  for (Eigen::Index c = 0; c <= n_cells; ++c)
    first_mass_points.push_back(c * values.rows());
  if (has_lumped_mass)
    lump_mass();
}

template <int dim>
void WaveTerms<dim>::lump_mass()
{
  std::vector<StretchedInertia<dim>> lumped;
  for (Eigen::Index c = 0; c < n_cells; ++c)
  {
    for (const DofSubset::Link &link : dofs.links(c))
    {
      StretchedInertia<dim> &sum = lumped.emplace_back(LayerStretch<dim>(), 0);
      for (Eigen::Index q = 0; q < values.rows(); ++q)
        for (int m = 0; m < dim; ++m)
          sum.factors[m] +=
              link.weight * values(q, link.shape) * mass_points[c * values.rows() + q].factors[m];
    }
    first_mass_points[c + 1] = static_cast<Eigen::Index>(lumped.size());
  }
  mass_points = lumped;
}

template <int dim>
typename WaveTerms<dim>::Memory WaveTerms<dim>::zero_memory() const
{
  Memory memory;
  memory.inertia.resize(mass_points.size());
  memory.flux.resize(flux_points.size());
  return memory;
}

template <int dim>
typename WaveTerms<dim>::Field WaveTerms<dim>::field_of(const DofSubset::Values &dof_values,
                                                        DofSubset::Constrained reading) const
{
  Field field{dofs.gather(dof_values, values.cols(), n_cells, reading),
              Eigen::VectorXd(mass_points.size())};
  if (!has_lumped_mass)
    Eigen::Map<Eigen::MatrixXd>(field.at_mass_points.data(), values.rows(), n_cells).noalias() =
        values * field.nodal;
  for (Eigen::Index c = 0, point = 0; c < n_cells && has_lumped_mass; ++c)
    for (const DofSubset::Link &link : dofs.links(c))
      field.at_mass_points[point++] = dof_values.local_element(link.place);
  return field;
}

template <int dim>
DofSubset::Values WaveTerms<dim>::force(const ThetaFilter &filter,
                                        const Eigen::MatrixXd &nodal_displacement,
                                        const Eigen::VectorXd &velocity, Memory &memory) const
{
  Eigen::MatrixXd fluxes = slopes * nodal_displacement;
  for (std::size_t p = 0; p < flux_points.size(); ++p)
  {
    const FluxPoint &point = flux_points[p];
    double *const entries = fluxes.data() + dim * p;
    dealii::Tensor<1, dim> slope;
    for (int a = 0; a < dim; ++a)
      slope[a] = entries[a];
    slope = point.inverse_jacobian *
            point.flux.apply(filter, slope * point.inverse_jacobian, memory.flux[p]);
    for (int a = 0; a < dim; ++a)
      entries[a] = point.weight * slope[a];
  }
  Eigen::MatrixXd columns = slopes.transpose() * fluxes;

  Eigen::VectorXd inertia(velocity.size());
  for (Eigen::Index p = 0; p < inertia.size(); ++p)
    inertia[p] = mass_points[p].apply(filter, velocity[p], memory.inertia[p]);
  DofSubset::Values result = dofs.zeros();
  if (!has_lumped_mass)
    columns.noalias() +=
        values.transpose() * Eigen::Map<Eigen::MatrixXd>(inertia.data(), values.rows(), n_cells);
  for (Eigen::Index c = 0, point = 0; c < n_cells && has_lumped_mass; ++c)
    for (const DofSubset::Link &link : dofs.links(c))
      result.local_element(link.place) += inertia[point++];
  dofs.scatter(columns, result);
  return result;
}

template <int dim>
double WaveTerms<dim>::instant_inertia(const ThetaFilter &filter, Eigen::Index point) const
{
  typename StretchedInertia<dim>::Memory none{};
  return mass_points[point].apply(filter, 1, none);
}

template <int dim>
Eigen::MatrixXd WaveTerms<dim>::cell_matrix(const ThetaFilter &filter, double of_displacement,
                                            double of_velocity, Eigen::Index cell) const
{
  const Eigen::Index n_points = values.rows();
  Eigen::MatrixXd fluxes(slopes.rows(), slopes.cols());
  Eigen::VectorXd inertia = Eigen::VectorXd::Zero(n_points);
  for (Eigen::Index q = 0; q < n_points; ++q)
  {
    const FluxPoint &point = flux_points[cell * n_points + q];
    Eigen::Matrix<double, dim, dim> tensor;
    for (int b = 0; b < dim; ++b)
    {
      typename StretchedFlux<dim>::Memory none{};
      const dealii::Tensor<1, dim> column =
          point.inverse_jacobian * point.flux.apply(filter, point.inverse_jacobian[b], none);
      for (int a = 0; a < dim; ++a)
        tensor(a, b) = of_displacement * point.weight * column[a];
    }
    fluxes.middleRows(dim * q, dim) = tensor * slopes.middleRows(dim * q, dim);
    if (!has_lumped_mass)
      inertia[q] = of_velocity * instant_inertia(filter, cell * n_points + q);
  }
  return slopes.transpose() * fluxes + values.transpose() * inertia.asDiagonal() * values;
}

template <int dim>
void WaveTerms<dim>::add_to_matrix(const ThetaFilter &filter, double of_displacement,
                                   double of_velocity, const OutputMatrix &matrix) const
{
  for (Eigen::Index c = 0; c < n_cells; ++c)
  {
    dofs.add_block(c, c, cell_matrix(filter, of_displacement, of_velocity, c), matrix);
    for (std::size_t i = 0; i < dofs.links(c).size() && has_lumped_mass; ++i)
      dofs.add_on_diagonal(dofs.links(c)[i].place,
                           of_velocity * instant_inertia(filter, first_mass_points[c] + i), matrix);
  }
  matrix.finish();
}

template <int dim>
DofSubset::Values WaveTerms<dim>::diagonal(const ThetaFilter &filter, double of_displacement,
                                           double of_velocity) const
{
  DofSubset::Values result = dofs.zeros();
  for (Eigen::Index c = 0; c < n_cells; ++c)
  {
    const Eigen::MatrixXd block = cell_matrix(filter, of_displacement, of_velocity, c);
    Eigen::Index point = first_mass_points[c];
    for (const DofSubset::Link &link : dofs.links(c))
    {
      double &entry = result.local_element(link.place);
      for (const DofSubset::Link &other : dofs.links(c))
        if (other.place == link.place)
          entry += link.weight * other.weight * block(link.shape, other.shape);
      if (has_lumped_mass)
        entry += of_velocity * instant_inertia(filter, point++);
    }
  }
  return result;
}

template class WaveTerms<1>;
template class WaveTerms<2>;
template class WaveTerms<3>;
} // namespace anechoic
