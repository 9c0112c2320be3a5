#include "sampled_flux_terms.h"

#include "../../equations/state_scales.h"
#include "../reference_shapes.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>

#include <Eigen/LU>

#include <numeric>

namespace anechoic
{
namespace
{
/// Like the cells' own, so that the terms cancel the solver's where they should. On a face with
/// finer neighbours it is repeated on each child.
template <int dim>
dealii::Quadrature<dim - 1> face_quadrature_like(const dealii::Quadrature<dim> &quadrature,
                                                 const dealii::FiniteElement<dim> &fe,
                                                 bool is_halved)
{
  if constexpr (dim == 1)
    return dealii::QGauss<0>(1);
  else if (dim == 3 && !fe.reference_cell().is_hyper_cube())
    return dealii::QGaussSimplex<dim - 1>(fe.degree + 1);
  else
  {
    const dealii::Quadrature<1> line = quadrature.is_tensor_product()
                                           ? quadrature.get_tensor_basis()[0]
                                           : dealii::QGauss<1>(fe.degree + 1);
    std::vector<dealii::Point<1>> points;
    std::vector<double> weights;
    const int n_parts = is_halved ? 2 : 1;
    // The points stay off the ends, so that each has one cell beyond it.
    for (int part = 0; part < n_parts; ++part)
      for (unsigned int q = 0; q < line.size(); ++q)
      {
        points.emplace_back((part + 0.5 + (1 - 1e-12) * (line.point(q)[0] - 0.5)) / n_parts);
        weights.push_back(line.weight(q) / n_parts);
      }
    return dealii::Quadrature<dim - 1>(dealii::Quadrature<1>(points, weights));
  }
}

/// The active cells beyond a face, and the shift that takes the face to their side of a period.
template <int dim, typename Cell>
auto neighbors_beyond(const Cell &cell, unsigned int f)
{
  std::vector<typename dealii::DoFHandler<dim>::cell_iterator> cells{
      cell->neighbor_or_periodic_neighbor(f)};
  dealii::Tensor<1, dim> shift;
  if (cell->has_periodic_neighbor(f))
    shift = cells[0]->face(cell->periodic_neighbor_face_no(f))->center() -
            (cells[0]->level() < cell->level() ? cell->parent()->face(f) : cell->face(f))->center();
  if constexpr (dim == 1)
    while (cells[0]->has_children())
      cells[0] = cells[0]->child(1 - f);
  else if (cells[0]->has_children())
  {
    cells.clear();
    for (unsigned int part = 0; part < 1U << (dim - 1); ++part)
      cells.push_back(cell->has_periodic_neighbor(f)
                          ? cell->periodic_neighbor_child_on_subface(f, part)
                          : cell->neighbor_child_on_subface(f, part));
  }
  return std::pair(cells, shift);
}

/// Far outside if the mapping cannot be inverted there.
template <int dim, typename Cell>
dealii::Point<dim> unit_point(const dealii::Mapping<dim> &mapping, const Cell &cell,
                              const dealii::Point<dim> &x)
{
  try
  {
    return mapping.transform_real_to_unit_cell(cell, x);
  }
  catch (const typename dealii::Mapping<dim>::ExcTransformationFailed &)
  {
    return 1e3 * dealii::Point<dim>::unit_vector(0);
  }
}
} // namespace

template <int dim>
SampledFluxTerms<dim>::SampledFluxTerms(const FluxRegion<dim> &flux_region,
                                        const dealii::Mapping<dim> &mapping,
                                        const dealii::Quadrature<dim> &quadrature,
                                        const dealii::AffineConstraints<double> &constraints)
    : region(flux_region),
      values(shape_values_at(region.dof_handler.get_fe(), quadrature.get_points())),
      slopes(shape_slopes_at(region.dof_handler.get_fe(), quadrature.get_points()))
{
  if (region.lies_along_flow && !region.is_continuous() && !region.setup.flux_keeps_shear)
    throw std::invalid_argument(
        region.owner +
        ": in a PML along a flow, vortices grow if the numerical flux damps shear, as the "
        "Lax-Friedrichs and HLL fluxes do. Use the Roe or HLLC flux and call "
        "set_flux_keeps_shear(), or set the model to LayerModel::alhc. ExplicitLayer accepts any "
        "flux with FE_DGQ elements and no hanging nodes in the layers.");
  const dealii::FiniteElement<dim> &fe = region.dof_handler.get_fe();
  for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
    components.push_back(fe.system_to_component_index(i).first);
  CellNumbers numbers;
  for (const auto &cell : region.cells)
    numbers.emplace(cell, numbers.size());

  const dealii::UpdateFlags flags = dealii::update_quadrature_points | dealii::update_JxW_values;
  dealii::FEValues<dim> in_cell(mapping, fe, quadrature, flags | dealii::update_inverse_jacobians);
  const dealii::UpdateFlags face_flags =
      flags | dealii::update_values | dealii::update_normal_vectors;
  dealii::FEFaceValues<dim> whole(mapping, fe, face_quadrature_like(quadrature, fe, false),
                                  face_flags);
  dealii::FEFaceValues<dim> halved(mapping, fe, face_quadrature_like(quadrature, fe, true),
                                   face_flags);
  for (std::size_t c = 0; c < region.cells.size(); ++c)
  {
    const auto &cell = region.cells[c];
    first_points.push_back(n_points());
    pieces.push_back({c, n_points()});
    in_cell.reinit(cell);
    for (const unsigned int q : in_cell.quadrature_point_indices())
      points.push_back({region.at(cell, in_cell.quadrature_point(q)),
                        in_cell.JxW(q),
                        in_cell.inverse_jacobian(q),
                        {}});
    for (const unsigned int f : cell->face_indices())
    {
      const Beyond beyond = region.beyond(cell, f);
      if (beyond == Beyond::region || (beyond == Beyond::layer && region.is_continuous()))
        continue;
      dealii::FEFaceValues<dim> &on_face =
          beyond == Beyond::layer && cell->neighbor_or_periodic_neighbor(f)->has_children() ? halved
                                                                                            : whole;
      on_face.reinit(cell, f);
      sample_face(mapping, on_face, c, f, numbers);
    }
  }
  first_points.push_back(n_points());

  n_cells_with_neighbors = numbers.size();
  std::vector<std::vector<DofSubset::Index>> indices(numbers.size());
  for (const auto &[cell, number] : numbers)
  {
    indices[number].resize(fe.n_dofs_per_cell());
    cell->get_dof_indices(indices[number]);
  }
  dofs.emplace(indices, region.dof_handler.locally_owned_dofs(), constraints, region.communicator);
}

template <int dim>
void SampledFluxTerms<dim>::sample_face(const dealii::Mapping<dim> &mapping,
                                        const dealii::FEValuesBase<dim> &on_face, std::size_t cell,
                                        unsigned int face, CellNumbers &numbers)
{
  const auto &own = region.cells[cell];
  const Beyond beyond = region.beyond(own, face);
  const auto add_piece = [&](const std::vector<unsigned int> &chosen) -> Piece &
  {
    Piece &piece = pieces.emplace_back(Piece{cell, n_points(), beyond});
    piece.values.resize(static_cast<Eigen::Index>(chosen.size()), values.cols());
    for (int row = 0; row < piece.values.rows(); ++row)
    {
      const unsigned int q = chosen[row];
      points.push_back({region.at(own, on_face.quadrature_point(q)),
                        on_face.JxW(q),
                        {},
                        on_face.normal_vector(q)});
      if (region.is_side(own, face))
        points.back().side_correction = region.side_correction(own, face, on_face.normal_vector(q));
      for (int i = 0; i < values.cols(); ++i)
        piece.values(row, i) = on_face.shape_value(i, q);
    }
    return piece;
  };
  std::vector<unsigned int> all(on_face.n_quadrature_points);
  std::iota(all.begin(), all.end(), 0);
  if (beyond != Beyond::layer)
  {
    add_piece(all);
    return;
  }

  const auto [neighbors, shift] = neighbors_beyond<dim>(own, face);
  std::vector<std::vector<unsigned int>> chosen(neighbors.size());
  std::vector<std::vector<dealii::Point<dim>>> places(neighbors.size());
  const dealii::Point<dim> middle =
      gauss_rule<dim>(on_face.get_fe().reference_cell().is_hyper_cube(), 1).point(0);
  for (const unsigned int q : all)
  {
    std::vector<dealii::Point<dim>> tries;
    std::size_t best = 0;
    for (std::size_t k = 0; k < neighbors.size(); ++k)
    {
      tries.push_back(unit_point(mapping, neighbors[k], on_face.quadrature_point(q) + shift));
      best = tries[k].distance(middle) < tries[best].distance(middle) ? k : best;
    }
    chosen[best].push_back(q);
    places[best].push_back(tries[best]);
  }
  for (std::size_t k = 0; k < neighbors.size(); ++k)
  {
    Piece &piece = add_piece(chosen[k]);
    piece.neighbor = numbers.emplace(neighbors[k], numbers.size()).first->second;
    piece.neighbor_values = shape_values_at(on_face.get_fe(), places[k]);
  }
}

template <int dim>
Eigen::MatrixXd SampledFluxTerms<dim>::deviation(const InputVector &state,
                                                 DofSubset::Constrained reading) const
{
  region.require_fit(state.size);
  const Eigen::MatrixXd nodal = dofs->gather(
      dofs->read(state), values.cols(), static_cast<Eigen::Index>(region.cells.size()), reading);
  const std::vector<double> &far = region.pml.law.far_state();
  Eigen::MatrixXd q =
      -Eigen::Map<const Eigen::VectorXd>(far.data(), static_cast<Eigen::Index>(far.size()))
           .replicate(1, n_points());
  for (const Piece &piece : pieces)
  {
    const Eigen::MatrixXd &table = values_on(piece);
    for (Eigen::Index i = 0; i < table.cols(); ++i)
      q.row(components[i]).segment(piece.first, table.rows()) +=
          nodal(i, static_cast<Eigen::Index>(piece.cell)) * table.col(i).transpose();
  }
  return q;
}

template <int dim>
Eigen::MatrixXd SampledFluxTerms<dim>::tested(const Piece &piece, const Sample &point,
                                              const Eigen::VectorXd &q,
                                              const Eigen::VectorXd &filters,
                                              const Eigen::MatrixXd &faded_flux) const
{
  const FluxPml<dim> &pml = region.pml;
  const auto &layer = point.coefficients;
  const Eigen::Index n = q.size();
  Eigen::MatrixXd terms = Eigen::MatrixXd::Zero(n, dim + 1);
  Eigen::MatrixXd flux = faded_flux;
  Eigen::VectorXd product(n);
  for (int m = 0; m + 1 < dim; ++m)
    for (int j = 0; j < dim; ++j)
    {
      product.noalias() = pml.jacobians[j].lazyProduct(filters.segment(m * n, n));
      for (int k = 0; k < dim; ++k)
        flux.col(k) += layer.adjugate[m][k][j] * product;
    }

  if (!piece.beyond)
  {
    terms.col(0) = layer.sponge * q;
    for (int m = 0; m < dim; ++m)
    {
      product = (m == 0 ? q.head(n) : filters.segment((m - 1) * n, n)) -
                pml.alpha * filters.segment(m * n, n);
      terms.col(0) += layer.determinant[m] * product +
                      layer.shift[m] * pml.jacobian_along_flow.lazyProduct(product);
      for (int k = 0; k < dim; ++k)
        terms.col(1 + m) -= point.inverse_jacobian[m][k] * flux.col(k);
    }
    return terms *= point.weight;
  }

  for (int k = 0; k < dim; ++k)
    terms.col(0) += point.normal[k] * flux.col(k);
  product.setZero();
  for (int m = 0; m + 1 < dim; ++m)
    product += (point.normal * layer.adjugate[m] * point.normal) * filters.segment(m * n, n);
  terms.col(0) += pml.penalty_speed(point.normal) * product;
  if (point.side_correction.size() > 0)
    terms.col(0) += 2 * point.side_correction.lazyProduct(product);
  if (piece.beyond == Beyond::wall)
  {
    // The mirrored state's part leaves only a force along the normal.
    double force = 0;
    for (int d = 0; d < dim; ++d)
      force += 2 * point.normal[d] * terms(region.setup.first_momentum + d, 0);
    terms.setZero();
    for (int d = 0; d < dim; ++d)
      terms(region.setup.first_momentum + d, 0) = force * point.normal[d];
  }
  return terms *= point.weight / 2;
}

template <int dim>
void SampledFluxTerms<dim>::integrate(const Piece &piece, Eigen::Index q,
                                      const Eigen::MatrixXd &terms, Eigen::Ref<Eigen::VectorXd> own,
                                      Eigen::Ref<Eigen::VectorXd> neighbors) const
{
  const Eigen::MatrixXd &table = values_on(piece);
  for (Eigen::Index i = 0; i < table.cols(); ++i)
  {
    own[i] += table(q, i) * terms(components[i], 0);
    for (int a = 0; a < dim && !piece.beyond; ++a)
      own[i] += slopes(dim * q + a, i) * terms(components[i], 1 + a);
    if (piece.beyond == Beyond::layer)
      neighbors[i] -= piece.neighbor_values(q, i) * terms(components[i], 0);
  }
}

template <int dim>
void SampledFluxTerms<dim>::add(double factor, const Eigen::MatrixXd &q,
                                const Eigen::Ref<const Eigen::MatrixXd> &filters,
                                const OutputVector &vector, bool as_rate) const
{
  region.require_fit(vector.size);
  Eigen::MatrixXd columns =
      Eigen::MatrixXd::Zero(values.cols(), static_cast<Eigen::Index>(n_cells_with_neighbors));
  const Eigen::MatrixXd no_flux = Eigen::MatrixXd::Zero(q.rows(), dim);
  for (const Piece &piece : pieces)
    for (Eigen::Index row = 0; row < values_on(piece).rows(); ++row)
    {
      const Eigen::Index p = piece.first + row;
      const double fade = points[p].coefficients.fade;
      integrate(piece, row,
                tested(piece, points[p], q.col(p), filters.col(p),
                       fade == 1 ? no_flux : region.pml.faded_flux(fade, q.col(p))),
                columns.col(static_cast<Eigen::Index>(piece.cell)),
                columns.col(static_cast<Eigen::Index>(piece.neighbor)));
    }
  DofSubset::Values sums = dofs->zeros();
  dofs->scatter(factor * columns, sums);
  sums.compress(dealii::VectorOperation::add);

  for (std::size_t c = 0; c < region.cells.size() && as_rate; ++c)
  {
    if (inverse_masses.size() == c)
    {
      Eigen::VectorXd weights(values.rows());
      for (Eigen::Index row = 0; row < weights.size(); ++row)
        weights[row] = points[first_points[c] + row].weight;
      Eigen::MatrixXd mass = values.transpose() * weights.asDiagonal() * values;
      for (Eigen::Index i = 0; i < mass.rows(); ++i)
        for (Eigen::Index j = 0; j < mass.cols(); ++j)
          mass(i, j) *= components[i] == components[j] ? 1 : 0;
      inverse_masses.emplace_back(mass.inverse());
    }
    Eigen::VectorXd local(values.cols());
    for (Eigen::Index i = 0; i < local.size(); ++i)
      local[i] = sums.local_element(dofs->places(c)[i]);
    local = inverse_masses[c] * local;
    for (Eigen::Index i = 0; i < local.size(); ++i)
      sums.local_element(dofs->places(c)[i]) = local[i];
  }
  dofs->add(sums, vector);
}

template <int dim>
void SampledFluxTerms<dim>::add_jacobian(double factor, double gain, const Eigen::MatrixXd &q,
                                         const OutputMatrix &matrix) const
{
  region.require_fit(matrix.size);
  const Eigen::Index n = q.rows();
  const std::vector<double> sizes = typical_sizes(region.pml.law.far_state());
  Eigen::MatrixXd by_component(values.cols(), 2);
  for (const Piece &piece : pieces)
  {
    const Eigen::MatrixXd &table = values_on(piece);
    Eigen::MatrixXd own = Eigen::MatrixXd::Zero(values.cols(), values.cols());
    Eigen::MatrixXd neighbors = own;
    for (Eigen::Index row = 0; row < table.rows(); ++row)
      for (Eigen::Index c = 0; c < n; ++c)
      {
        const Sample &point = points[piece.first + row];
        const Eigen::VectorXd unit = Eigen::VectorXd::Unit(n, c);
        Eigen::VectorXd filters(dim * n);
        for (int m = 0; m < dim; ++m)
          filters.segment(m * n, n) = std::pow(gain, m + 1) * unit;
        Eigen::MatrixXd faded = Eigen::MatrixXd::Zero(n, dim);
        if (const double fade = point.coefficients.fade, step = 1e-4 * sizes[c]; fade != 1)
          faded = (region.pml.faded_flux(fade, q.col(piece.first + row) + step * unit) -
                   region.pml.faded_flux(fade, q.col(piece.first + row) - step * unit)) /
                  (2 * step);
        by_component.setZero();
        integrate(piece, row, tested(piece, point, unit, filters, faded), by_component.col(0),
                  by_component.col(1));
        for (Eigen::Index j = 0; j < table.cols(); ++j)
          if (components[j] == c)
          {
            own.col(j) += factor * table(row, j) * by_component.col(0);
            neighbors.col(j) += factor * table(row, j) * by_component.col(1);
          }
      }
    dofs->add_block(piece.cell, piece.cell, own, matrix);
    if (piece.beyond == Beyond::layer)
      dofs->add_block(piece.neighbor, piece.cell, neighbors, matrix);
  }
  matrix.finish();
}

template class SampledFluxTerms<1>;
template class SampledFluxTerms<2>;
template class SampledFluxTerms<3>;
} // namespace anechoic
