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
                          const dealii::Quadrature<dim> &quadrature,
                          const WaveEquation<dim> &equation)
    : dofs(subset), n_cells(static_cast<Eigen::Index>(region.cells.size())),
      values(shape_values_at(region.dof_handler.get_fe(), quadrature.get_points())),
      slopes(shape_slopes_at(region.dof_handler.get_fe(), quadrature.get_points())),
      has_lumped_mass(equation.lumps_mass || (values.transpose() * values).isIdentity(1e-10))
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
    double reaction;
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
      const double m = equation.mass(cell, x);
      const double k = equation.stiffness(cell, x);
      const double r = equation.reaction(cell, x);
      if (!(m > 0 && k > 0) || !std::isfinite(m + k))
        complaint = sentence("WaveBoundary: at (", x, ") in a layer the coefficients are m = ", m,
                             " and k = ", k, ". Both must be positive there too.");
      if (!(r >= 0) || !std::isfinite(r))
        complaint = sentence("WaveBoundary: at (", x, ") in a layer the reaction is ", r,
                             ". It must not be negative.");
      speed = std::max(speed, std::sqrt(k / m));
      points.push_back({region.layers.at(cell, x).stretch, fe_values.inverse_jacobian(q),
                        m * fe_values.JxW(q), k * fe_values.JxW(q), r / m});
    }
  }
  throw_if_any(complaint, region.communicator);
  // A stretch that followed the local speed would jump at an interface.
  speed = dealii::Utilities::MPI::max(speed, region.communicator);
  for (const Tabulated &point : points)
  {
    const LayerStretch<dim> stretch = point.stretch.for_speed(speed);
    flux_points.push_back({StretchedFlux<dim>(stretch), point.inverse_jacobian, point.stiffness});
    mass_points.emplace_back(stretch, point.mass, point.reaction);
  }
  for (Eigen::Index c = 0; c <= n_cells; ++c)
    first_mass_points.push_back(c * values.rows());
  if (has_lumped_mass)
    lump_mass();
  tabulate_friction(region, mapping, equation, speed);
}

/// A PML with a frequency shift does not damp a uniform velocity, so before a free back the mean of
/// u would drift for ever. Sommerfeld's condition stops it, and is lumped.
template <int dim>
void WaveTerms<dim>::tabulate_friction(const LayerRegion<dim> &region,
                                       const dealii::Mapping<dim> &mapping,
                                       const WaveEquation<dim> &equation, double speed)
{
  const dealii::FiniteElement<dim> &fe = region.dof_handler.get_fe();
  dealii::FEFaceValues<dim> on_face(mapping, fe, face_gauss(fe, fe.degree + 1),
                                    dealii::update_values | dealii::update_quadrature_points |
                                        dealii::update_normal_vectors | dealii::update_JxW_values);
  double weakest = HUGE_VAL;
  for (const Absorber &absorber : region.layers.absorbers())
    weakest = std::min(weakest, absorber.strength);
  for (Eigen::Index c = 0; c < n_cells; ++c)
  {
    const auto &cell = region.cells[c];
    std::vector<StretchedFriction<dim>> friction(values.cols());
    for (const unsigned int f : cell->face_indices())
    {
      if (!cell->at_boundary(f) || cell->has_periodic_neighbor(f))
        continue;
      on_face.reinit(cell, f);
      for (const unsigned int q : on_face.quadrature_point_indices())
      {
        const dealii::Point<dim> &x = on_face.quadrature_point(q);
        const LayerStretch<dim> stretch = region.layers.at(cell, x).stretch;
        const dealii::Tensor<1, dim> &normal = on_face.normal_vector(q);
        if (!(stretch.displacement * normal >
              std::max(weakest / 2, 1e-3 * stretch.displacement.norm())))
          continue;
        const double impedance = std::sqrt(equation.mass(cell, x) * equation.stiffness(cell, x));
        for (int m = 0; m < dim; ++m)
        {
          const double area = normal * stretch.for_speed(speed).adjugate_term(m) * normal;
          for (const unsigned int i : on_face.dof_indices())
            friction[i].factors[m] += impedance * area * on_face.shape_value(i, q) * on_face.JxW(q);
        }
      }
    }
    // A shape that follows several DoFs would couple them, which a diagonal matrix cannot hold.
    std::vector<unsigned int> n_links(friction.size());
    for (const DofSubset::Link &link : dofs.links(c))
      ++n_links[link.shape];
    double largest = 0;
    for (const StretchedFriction<dim> &shape : friction)
      largest = std::max(largest, shape.factors[0]);
    for (std::size_t i = 0; i < friction.size(); ++i)
      if (n_links[i] == 1 && friction[i].factors[0] > 1e-6 * largest)
      {
        // Where the stretch varies steeply, a shape's negative lobes could outweigh the rest.
        for (double &factor : friction[i].factors)
          factor = std::max(factor, 0.);
        back_points.emplace_back(i, friction[i]);
      }
    first_back_points.push_back(back_points.size());
  }
}

template <int dim>
void WaveTerms<dim>::lump_mass()
{
  std::vector<StretchedInertia<dim>> lumped;
  for (Eigen::Index c = 0; c < n_cells; ++c)
  {
    for (const DofSubset::Link &link : dofs.links(c))
    {
      StretchedInertia<dim> &sum = lumped.emplace_back(LayerStretch<dim>(), 0, 0);
      const double norm = values.col(link.shape).squaredNorm();
      for (Eigen::Index q = 0; q < values.rows(); ++q)
      {
        const StretchedInertia<dim> &point = mass_points[c * values.rows() + q];
        for (int m = 0; m < dim; ++m)
          sum.factors[m] += link.weight * values(q, link.shape) * point.factors[m];
        sum.reaction += std::pow(values(q, link.shape), 2) / norm * point.reaction;
      }
    }
    first_mass_points[c + 1] = static_cast<Eigen::Index>(lumped.size());
  }
  mass_points = lumped;
}

template <int dim>
void WaveTerms<dim>::Memory::extrapolate(const Memory &earlier, double factor)
{
  const auto move_on = [factor](auto &now, const auto &before)
  {
    for (std::size_t p = 0; p < now.size(); ++p)
      for (std::size_t m = 0; m < now[p].size(); ++m)
        now[p][m] += factor * (now[p][m] - before[p][m]);
  };
  move_on(inertia, earlier.inertia);
  move_on(flux, earlier.flux);
  move_on(friction, earlier.friction);
}

template <int dim>
typename WaveTerms<dim>::Memory WaveTerms<dim>::zero_memory() const
{
  Memory memory;
  memory.inertia.resize(mass_points.size());
  memory.flux.resize(flux_points.size());
  memory.friction.resize(back_points.size());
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
DofSubset::Values WaveTerms<dim>::force(const ThetaFilter &filter, const Field &displacement,
                                        const Field &velocity, Memory &memory) const
{
  Eigen::MatrixXd fluxes = slopes * displacement.nodal;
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
  for (Eigen::Index c = 0; c < n_cells; ++c)
    for (std::size_t p = first_back_points[c]; p < first_back_points[c + 1]; ++p)
    {
      const auto &[i, friction] = back_points[p];
      columns(i, c) += friction.apply(filter, velocity.nodal(i, c), memory.friction[p]);
    }

  Eigen::VectorXd inertia(mass_points.size());
  for (Eigen::Index p = 0; p < inertia.size(); ++p)
    inertia[p] = mass_points[p].apply(filter, displacement.at_mass_points[p],
                                      velocity.at_mass_points[p], memory.inertia[p]);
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
double WaveTerms<dim>::instant_inertia(const ThetaFilter &filter, double of_displacement,
                                       double of_velocity, Eigen::Index point) const
{
  typename StretchedInertia<dim>::Memory none{};
  return mass_points[point].apply(filter, of_displacement, of_velocity, none);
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
      inertia[q] = instant_inertia(filter, of_displacement, of_velocity, cell * n_points + q);
  }
  Eigen::MatrixXd matrix =
      slopes.transpose() * fluxes + values.transpose() * inertia.asDiagonal() * values;
  for (std::size_t p = first_back_points[cell]; p < first_back_points[cell + 1]; ++p)
  {
    const auto &[i, friction] = back_points[p];
    typename StretchedFriction<dim>::Memory none{};
    matrix(i, i) += friction.apply(filter, of_velocity, none);
  }
  return matrix;
}

template <int dim>
void WaveTerms<dim>::add_to_matrix(const ThetaFilter &filter, double of_displacement,
                                   double of_velocity, const OutputMatrix &matrix) const
{
  for (Eigen::Index c = 0; c < n_cells; ++c)
  {
    dofs.add_block(c, c, cell_matrix(filter, of_displacement, of_velocity, c), matrix);
    for (std::size_t i = 0; i < dofs.links(c).size() && has_lumped_mass; ++i)
      dofs.add_on_diagonal(
          dofs.links(c)[i].place,
          instant_inertia(filter, of_displacement, of_velocity, first_mass_points[c] + i), matrix);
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
        entry += instant_inertia(filter, of_displacement, of_velocity, point++);
    }
  }
  return result;
}

template class WaveTerms<1>;
template class WaveTerms<2>;
template class WaveTerms<3>;
} // namespace anechoic
