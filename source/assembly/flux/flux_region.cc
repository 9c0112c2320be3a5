#include "flux_region.h"

#include "../../base/collective.h"
#include "../../base/messages.h"
#include "../../equations/eigen_matrices.h"
#include "../../equations/state_scales.h"
#include "../reference_shapes.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_values.h>

namespace anechoic
{
template <int dim>
FluxRegion<dim>::FluxRegion(const std::string &assembler,
                            const typename FluxLayer<dim>::Setup &layer_setup,
                            const dealii::Mapping<dim> &mapping,
                            const dealii::DoFHandler<dim> &handler,
                            const dealii::Quadrature<dim> &quadrature)
    : LayerRegion<dim>(assembler, layer_setup.layers, handler, quadrature),
      pml(assembler, layer_setup.law, this->layers.model(), this->layers.frequency_shift(),
          this->layers.are_eased_along_flow()),
      setup(layer_setup)
{
  const dealii::FiniteElement<dim> &fe = handler.get_fe();
  if (!fe.is_primitive() || fe.n_components() != setup.law.n_components())
    throw std::invalid_argument(sentence(
        assembler, " needs a primitive element with the flux's ", setup.law.n_components(),
        " components, and not ", fe.get_name(),
        ". For the second-order wave equation use WaveBoundary, and in the frequency domain "
        "HarmonicLayer."));
  if (!setup.walls.empty() && setup.first_momentum + dim > fe.n_components())
    throw std::invalid_argument(sentence(assembler, ": set_walls() puts the momentum at component ",
                                         setup.first_momentum, ", but there are only ",
                                         fe.n_components(), "."));

  dealii::FEValues<dim> in_cell(mapping, fe, quadrature, dealii::update_quadrature_points);
  dealii::FEFaceValues<dim> on_face(mapping, fe, face_gauss(fe, 1),
                                    dealii::update_quadrature_points |
                                        dealii::update_normal_vectors);
  std::string complaint;
  for (const Cell &cell : this->cells)
  {
    in_cell.reinit(cell);
    for (const dealii::Point<dim> &x : in_cell.get_quadrature_points())
    {
      const auto point = at(cell, x);
      stiffness = std::max(stiffness, point.stiffness);
      lies_along_flow |= !pml.drift.is_at_rest() && point.across.gradient.norm() > 0;
      if (!point.suits_flow)
        complaint = sentence(assembler, ": at (", x, ") the PML is oblique to the flow (",
                             pml.drift.velocity,
                             "), so vortices would grow in it. Use a box with sides along the flow "
                             "and across it, or set the model to LayerModel::alhc.");
    }
    for (const unsigned int f : cell->face_indices())
    {
      if (beyond(cell, f) == Beyond::layer)
      {
        const AnyCell neighbor = cell->neighbor_or_periodic_neighbor(f);
        has_hanging_faces |=
            dim > 1 && (neighbor->has_children() || neighbor->level() != cell->level());
      }
      if (beyond(cell, f) != Beyond::far_field && beyond(cell, f) != Beyond::wall)
        continue;
      on_face.reinit(cell, f);
      if (complaint.empty())
        complaint = fault_of(cell, f, on_face.quadrature_point(0), on_face.normal_vector(0));
    }
  }
  throw_if_any(complaint, this->communicator);
  stiffness = dealii::Utilities::MPI::max(stiffness, this->communicator);
  lies_along_flow = dealii::Utilities::MPI::max(lies_along_flow ? 1 : 0, this->communicator) > 0;
  has_hanging_faces =
      dealii::Utilities::MPI::max(has_hanging_faces ? 1 : 0, this->communicator) > 0;
}

template <int dim>
std::string FluxRegion<dim>::fault_of(const Cell &cell, unsigned int face,
                                      const dealii::Point<dim> &x,
                                      const dealii::Tensor<1, dim> &normal) const
{
  const auto fault = [&](const char *text)
  {
    return sentence(this->owner, ": the boundary with the id ", +cell->face(face)->boundary_id(),
                    " runs through a layer at (", x, ")", text);
  };
  if (is_side(cell, face))
    return side_correction(cell, face, normal).allFinite()
               ? ""
               : fault(", where the flux given to set_sides() is not finite at the far state.");
  if (beyond(cell, face) == Beyond::wall)
  {
    // A mirror image is a solution only if mirroring reverses the flux across the wall.
    const Eigen::MatrixXd flux = to_eigen(pml.system.jacobian(normal));
    Eigen::MatrixXd mirror = Eigen::MatrixXd::Identity(flux.rows(), flux.rows());
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int e = 0; e < dim; ++e)
        mirror(setup.first_momentum + d, setup.first_momentum + e) -= 2 * normal[d] * normal[e];
    const Eigen::MatrixXd rest = mirror * flux * mirror + flux;
    return std::abs((rest * rest).trace()) < 0.01 * std::pow(pml.drift.wave_speed, 2)
               ? ""
               : fault(", but cannot be a slip wall: the far state flows through it, or the "
                       "components given to set_walls() are no momentum. For any other kind of "
                       "boundary, call set_sides().");
  }
  const dealii::Tensor<1, dim> way = x - this->layers.at(cell, x).entrance;
  return way.norm() > 0 && way * normal < 0.05 * way.norm()
             ? fault(". Before start(), name it in set_walls() if it is a slip wall, and otherwise "
                     "in set_sides().")
             : "";
}

template <int dim>
bool FluxRegion<dim>::is_side(const Cell &cell, unsigned int face) const
{
  return beyond(cell, face) == Beyond::far_field &&
         setup.sides.count(cell->face(face)->boundary_id()) > 0;
}

template <int dim>
Eigen::MatrixXd FluxRegion<dim>::side_correction(const Cell &cell, unsigned int face,
                                                 const dealii::Tensor<1, dim> &normal) const
{
  const auto &flux = setup.sides.at(cell->face(face)->boundary_id());
  const std::vector<double> sizes = typical_sizes(setup.law.far_state());
  Eigen::MatrixXd correction = -0.5 * to_eigen(pml.system.jacobian(normal));
  correction.diagonal().array() -= pml.penalty_speed(normal) / 2;
  for (Eigen::Index c = 0; c < correction.cols(); ++c)
    for (const double step : {1e-6 * sizes[c], -1e-6 * sizes[c]})
    {
      std::vector<double> state = setup.law.far_state();
      state[c] += step;
      correction.col(c) +=
          Eigen::Map<const Eigen::VectorXd>(flux(state, normal).data(), correction.rows()) /
          (2 * step);
    }
  return correction;
}

template <int dim>
typename FluxPml<dim>::Coefficients FluxRegion<dim>::at(const Cell &cell,
                                                        const dealii::Point<dim> &x) const
{
  const LayerPoint<dim> point = this->layers.at(cell, x);
  return pml.at(point.stretch, point.rate, point.fade);
}

template <int dim>
Beyond FluxRegion<dim>::beyond(const Cell &cell, unsigned int face) const
{
  if (cell->at_boundary(face) && !cell->has_periodic_neighbor(face))
    return setup.walls.count(cell->face(face)->boundary_id()) > 0 ? Beyond::wall
                                                                  : Beyond::far_field;
  return this->layers.contains(cell->neighbor_or_periodic_neighbor(face)) ? Beyond::layer
                                                                          : Beyond::region;
}

template class FluxRegion<1>;
template class FluxRegion<2>;
template class FluxRegion<3>;
} // namespace anechoic
