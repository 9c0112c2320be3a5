#include "cell_batches.h"

#include "../../../equations/eigen_matrices.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_values.h>

#include <Eigen/LU>

#include <map>

namespace anechoic::collocated
{
namespace
{
std::vector<double> rows_of(const RowMajorMatrix &matrix)
{
  return {matrix.data(), matrix.data() + matrix.size()};
}

template <int dim>
LineMatrices line_matrices(const dealii::FiniteElement<dim> &base,
                           const dealii::Quadrature<1> &nodes)
{
  const int n = static_cast<int>(nodes.size());
  // The other factors of a shape function are taken at the origin, and divided out.
  const double others = std::pow(base.shape_value(0, {}), (dim - 1.) / dim);
  const auto lagrange = dealii::Polynomials::generate_complete_Lagrange_basis(nodes.get_points());
  RowMajorMatrix values(n, n);
  RowMajorMatrix slopes(n, n);
  LineMatrices line;
  std::vector<double> jet(2);
  for (int i = 0; i < n; ++i)
  {
    for (int q = 0; q < n; ++q)
    {
      values(q, i) =
          base.shape_value(i, nodes.point(q)[0] * dealii::Point<dim>::unit_vector(0)) / others;
      lagrange[i].value(nodes.point(q)[0], jet);
      slopes(i, q) = nodes.weight(q) * jet[1];
    }
    line.ends[0].push_back(lagrange[i].value(0.));
    line.ends[1].push_back(lagrange[i].value(1.));
  }
  line.to_nodes = rows_of(values);
  line.from_tests = rows_of(values.transpose());
  line.from_nodes = rows_of(values.inverse());
  line.weak_slopes = rows_of(slopes);
  line.is_nodal = values.isIdentity(1e-12);
  return line;
}

/// The coefficients of one cell that are not zero.
struct CellTable
{
  std::map<Term, std::vector<double>> terms;
  std::vector<double> fade;
  std::vector<double> weights;
  /// By axis: a field, a node, and how that field stretches the area across the axis there.
  std::array<std::vector<std::tuple<int, unsigned int, double>>, 3> stretched_areas{};
};

/// Fills a CellTable at one node. A flux carries the weights across its axis, and the weak
/// derivative has the remaining one.
template <int dim>
class NodeTabulator
{
public:
  using Kind = Factor::Kind;

  NodeTabulator(const FluxPml<dim> &flux_pml, const dealii::FEValues<dim> &fe_values,
                unsigned int q, const dealii::Quadrature<1> &nodes, CellTable &cell_table)
      : pml(flux_pml), node(q), volume(fe_values.JxW(q)), table(cell_table)
  {
    const dealii::Tensor<2, dim> inverse = fe_values.inverse_jacobian(q);
    for (unsigned int a = 0, rest = q; a < dim; ++a, rest /= nodes.size())
    {
      normals[a] = inverse[a] / inverse[a].norm();
      areas[a] = inverse[a].norm() * volume / nodes.weight(rest % nodes.size());
    }
  }

  void add(const typename FluxPml<dim>::Coefficients &layer, bool is_carried_form)
  {
    table.fade.push_back(layer.fade);
    set({Kind::deviation}, residual_target, -volume, layer.sponge, 0);
    for (unsigned int a = 0; a < dim && layer.fade != 1; ++a)
      for (int j = 0; j < dim; ++j)
        set({Kind::faded_flux, 0, j}, flux_target(a), areas[a], normals[a][j], 1);
    if (is_carried_form)
      return add_carried_form(layer.rate_along, layer.across);
    for (int m = 0; m < dim; ++m)
    {
      const double size = std::pow(layer.determinant[0], m + 1);
      add_source(m, layer.determinant[m], layer.shift[m], size);
      if (m + 1 < dim)
        add_flux(m, layer.adjugate[m], size);
    }
  }

private:
  /// Rounding must not give a side the terms of a corner.
  void set(Factor factor, unsigned int target, double weight, double value, double size)
  {
    if (std::abs(value) > 1e-9 * size)
      table.terms.try_emplace({factor, target}, table.weights.size()).first->second[node] =
          weight * value;
  }

  void stretch_area(int field, unsigned int axis, double value, double size)
  {
    if (std::abs(value) > 1e-9 * size)
      table.stretched_areas[axis].emplace_back(field, node, areas[axis] * value);
  }

  void add_source(int field, double of_rate, double of_flux, double size)
  {
    set({Kind::rate, field}, residual_target, -volume, of_rate, size);
    set({Kind::rate_along_flow, field}, residual_target, -volume, of_flux,
        size / pml.drift.wave_speed);
  }

  void add_flux(int field, const dealii::Tensor<2, dim> &adjugate, double size)
  {
    for (unsigned int a = 0; a < dim; ++a)
    {
      const dealii::Tensor<1, dim> turned = normals[a] * adjugate;
      for (int j = 0; j < dim; ++j)
        set({Kind::filter_flux, field, j}, flux_target(a), areas[a], turned[j], size);
      set({Kind::filter, field}, penalty_target(a), areas[a] * pml.penalty_speed(normals[a]),
          turned * normals[a], size);
      stretch_area(field, a, turned * normals[a], size);
    }
  }

  /// What the flow carries of Y_m cancels between its rate and its flux.
  void add_carried_form(double sigma, const LayerStretch<dim> &across)
  {
    const dealii::Tensor<1, dim> along = pml.drift.direction();
    const dealii::Tensor<2, dim> aside =
        dealii::Tensor<2, dim>(dealii::unit_symmetric_tensor<dim>()) - outer_product(along, along);
    const double size = across.determinant_term(1);
    set({Kind::sigma}, residual_target, 1, sigma, 0);
    for (int m = 0; m < dim; ++m)
    {
      const double weight = across.determinant_term(m);
      if (!(weight > 1e-9 * std::pow(size, m)))
        break;
      add_source(fixed_filter(m), sigma * weight, pml.time_shift * sigma * weight, 0);
      const dealii::Tensor<2, dim> adjugate = aside * across.adjugate_term(m);
      if (m + 1 < dim)
        add_flux(fixed_filter(m), sigma * adjugate, sigma * std::pow(size, m));
      if (m == 0)
        continue;
      add_source(carried_filter(m), weight, 0, 0);
      if (m + 1 < dim)
        add_flux(carried_filter(m), adjugate, size);
      for (unsigned int a = 0; a < dim; ++a)
      {
        set({Kind::relative_flux, carried_filter(m)}, flux_target(a), areas[a] * weight,
            normals[a] * along, 1);
        stretch_area(carried_filter(m), a, weight * std::pow(normals[a] * along, 2), weight);
      }
    }
    for (unsigned int a = 0; a < dim && size > 0; ++a)
    {
      const double speed = pml.drift.velocity.norm();
      set({Kind::carrying_flux}, flux_target(a), areas[a] * speed, normals[a] * along, 1);
      set({Kind::carrying_penalty}, flux_target(a),
          areas[a] * std::max(speed, pml.penalty_speed(along)), std::abs(normals[a] * along), 1);
    }
  }

  const FluxPml<dim> &pml;
  unsigned int node;
  double volume;
  CellTable &table;
  std::array<dealii::Tensor<1, dim>, dim> normals;
  std::array<double, dim> areas{};
};

template <int dim>
CellSeat<dim> faces_of(const dealii::FEValues<dim> &fe_values, const LineMatrices &line)
{
  const unsigned int n = line.ends[0].size();
  CellSeat<dim> seat;
  for (unsigned int a = 0, stride = 1; a < dim; ++a, stride *= n)
    for (unsigned int end = 0; end < 2; ++end)
    {
      seat.face_points[2 * a + end].resize(fe_values.n_quadrature_points / n);
      seat.face_normals[2 * a + end].resize(fe_values.n_quadrature_points / n);
      for (const unsigned int q : fe_values.quadrature_point_indices())
      {
        const unsigned int on_face = q / (stride * n) * stride + q % stride;
        const double weight = line.ends[end][q / stride % n];
        seat.face_points[2 * a + end][on_face] += weight * fe_values.quadrature_point(q);
        seat.face_normals[2 * a + end][on_face] += weight * fe_values.inverse_jacobian(q)[a];
      }
    }
  return seat;
}

template <int dim>
void add_side_points(const FluxRegion<dim> &region, const typename FluxRegion<dim>::Cell &cell,
                     const CellSeat<dim> &seat, const CellTable &table, const LineMatrices &line,
                     std::vector<SidePoint> &points)
{
  const unsigned int n = line.ends[0].size();
  for (unsigned int f = 0; f < 2 * dim; ++f)
  {
    if (!region.is_side(cell, f))
      continue;
    const std::size_t first = points.size();
    for (unsigned int i = 0; i < seat.face_normals[f].size(); ++i)
    {
      const dealii::Tensor<1, dim> &normal = seat.face_normals[f][i];
      points.push_back(
          {seat.lane, f, i,
           region.side_correction(cell, f, (f % 2 == 0 ? -1 : 1) / normal.norm() * normal)});
    }
    const unsigned int stride = dealii::Utilities::pow(n, static_cast<int>(f / 2));
    for (const auto &[field, q, area] : table.stretched_areas[f / 2])
      points[first + q / (stride * n) * stride + q % stride].parts.emplace_back(
          field, q, area * line.ends[f % 2][q / stride % n]);
  }
}

CellBatch empty_batch(const std::vector<Term> &terms, std::size_t n_nodes, bool is_carried_form)
{
  CellBatch batch;
  batch.terms = terms;
  batch.coefficients.resize(terms.size() * n_nodes, Lanes(0.));
  batch.weights.resize(n_nodes, Lanes(1.));
  batch.inverse_weights = batch.weights;
  bool has_sigma = false;
  for (const auto &[factor, target] : terms)
  {
    if (factor.kind == Factor::Kind::faded_flux)
      batch.fade.resize(2 * n_nodes, Lanes(1.));
    has_sigma = has_sigma || factor.kind == Factor::Kind::sigma;
    if (factor.kind == Factor::Kind::relative_flux)
      batch.n_carried = std::max(batch.n_carried, factor.m);
    if (factor.kind == Factor::Kind::rate || factor.kind == Factor::Kind::filter_flux)
      batch.n_filters = std::max(batch.n_filters, factor.m + 1);
  }
  if (!is_carried_form)
    return batch;
  batch.n_filters = 0;
  for (int m = 1; m <= batch.n_carried; ++m)
    batch.places[carried_filter(m)] = batch.n_filters++;
  for (int m = 0; m <= batch.n_carried && has_sigma; ++m)
    batch.places[fixed_filter(m)] = batch.n_filters++;
  return batch;
}
} // namespace

template <int dim>
bool CellBatches<dim>::suits(const FluxRegion<dim> &region)
{
  const dealii::FiniteElement<dim> &fe = region.dof_handler.get_fe();
  bool is_uniform = !region.has_hanging_faces && fe.degree < most_line_nodes;
  for (unsigned int b = 0; b < fe.n_base_elements(); ++b)
    is_uniform = is_uniform && fe.base_element(b) == fe.base_element(0) &&
                 dynamic_cast<const dealii::FE_DGQ<dim> *>(&fe.base_element(b)) != nullptr;
  return is_uniform;
}

template <int dim>
CellBatches<dim>::CellBatches(const FluxRegion<dim> &region, const dealii::Mapping<dim> &mapping,
                              const dealii::Quadrature<dim> &quadrature)
    : n_line_nodes(region.dof_handler.get_fe().degree + 1), is_carried_form(region.lies_along_flow)
{
  const dealii::FiniteElement<dim> &fe = region.dof_handler.get_fe();
  const dealii::Quadrature<1> nodes =
      quadrature.is_tensor_product() && quadrature.get_tensor_basis()[0].size() == n_line_nodes
          ? quadrature.get_tensor_basis()[0]
          : dealii::QGauss<1>(n_line_nodes);
  line = line_matrices(fe.base_element(0), nodes);
  dealii::FEValues<dim> fe_values(mapping, fe, dealii::Quadrature<dim>(nodes),
                                  dealii::update_quadrature_points | dealii::update_JxW_values |
                                      dealii::update_inverse_jacobians);
  const unsigned int n_nodes = fe_values.n_quadrature_points;

  std::map<std::vector<Term>, std::size_t> open_batches;
  std::vector<dealii::types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : region.cells)
  {
    fe_values.reinit(cell);
    CellTable table{{}, {}, fe_values.get_JxW_values()};
    for (unsigned int q = 0; q < n_nodes; ++q)
      NodeTabulator<dim>(region.pml, fe_values, q, nodes, table)
          .add(region.at(cell, fe_values.quadrature_point(q)), is_carried_form);
    std::vector<Term> terms;
    terms.reserve(table.terms.size());
    for (const auto &[term, values] : table.terms)
      terms.push_back(term);
    const auto [open, is_new] = open_batches.try_emplace(terms, batches.size());
    if (is_new)
      batches.push_back(empty_batch(terms, n_nodes, is_carried_form));

    CellSeat<dim> &seat = seats.emplace_back(faces_of(fe_values, line));
    seat.batch = open->second;
    CellBatch &batch = batches[seat.batch];
    seat.lane = batch.n_cells++;
    if (batch.n_cells == Lanes::size())
      open_batches.erase(open);
    for (std::size_t t = 0; t < terms.size(); ++t)
      for (unsigned int q = 0; q < n_nodes; ++q)
        batch.coefficients[t * n_nodes + q][seat.lane] = table.terms.at(terms[t])[q];
    for (unsigned int q = 0; q < n_nodes; ++q)
    {
      batch.weights[q][seat.lane] = table.weights[q];
      batch.inverse_weights[q][seat.lane] = 1 / table.weights[q];
      if (batch.fade.empty())
        continue;
      batch.fade[q][seat.lane] = table.fade[q];
      batch.fade[n_nodes + q][seat.lane] = 1 / table.fade[q];
    }
    add_side_points(region, cell, seat, table, line, batch.side_points);
    cell->get_dof_indices(indices);
    for (unsigned int c = 0; c < fe.n_components(); ++c)
      for (unsigned int i = 0; i < n_nodes; ++i)
        batch.dofs.push_back(indices[fe.component_to_system_index(c, i)]);
  }
}

template struct CellBatches<2>;
template struct CellBatches<3>;
} // namespace anechoic::collocated
