#include "assertions.h"
#include "regions.h"

#include <anechoic/assembly/harmonic_layer.h>
#include <anechoic/design/design_layer.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_nedelec.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

namespace anechoic::testing
{
namespace
{
using namespace dealii;
using ::testing::HasSubstr;
using Complex = std::complex<double>;

enum class Harmonic
{
  helmholtz,
  elastic,
  maxwell
};

/// The source is exp(-sharpness r^2), along x for a vector. Shear waves and light have the speed 1.
constexpr double sharpness = 20;
constexpr double omega = 4;
constexpr double pressure_speed = 1.8;

/// The outgoing field of that source, outside it, for exp(-i omega t).
template <int dim>
Complex scalar_green(double k, const Point<dim> &x)
{
  const double r = x.norm();
  const double charge = std::pow(M_PI / sharpness, dim / 2.) * std::exp(-k * k / (4 * sharpness));
  return charge * (dim == 2 ? Complex(-std::cyl_neumann(0, k * r), std::cyl_bessel_j(0, k * r)) / 4.
                            : std::polar(1 / (4 * M_PI * r), k * r));
}

/// Its first component: (k^2 G + d_xx (G - G_p)) / omega^2, where light has no pressure wave G_p.
template <int dim>
Complex green(Harmonic equation, const Point<dim> &x)
{
  const auto potential = [&](double shift)
  {
    const Point<dim> y = x + shift * Point<dim>::unit_vector(0);
    return scalar_green(omega, y) -
           (equation == Harmonic::elastic ? scalar_green(omega / pressure_speed, y) : 0);
  };
  const Complex curvature = (potential(1e-3) - 2. * potential(0) + potential(-1e-3)) / 1e-6;
  return scalar_green(omega, x) +
         (equation == Harmonic::helmholtz ? 0 : curvature / (omega * omega));
}

template <int dim>
void add_point(Harmonic equation, const HarmonicLayer<dim> &pml, const FEValues<dim> &values,
               unsigned int q, FullMatrix<Complex> &matrix)
{
  const auto cell = values.get_cell();
  const Point<dim> &x = values.quadrature_point(q);
  const FEValuesExtractors::Vector field(0);
  if (equation == Harmonic::helmholtz)
  {
    const auto [stiffness, mass] = pml.scalar_coefficients(cell, x);
    for (const unsigned int j : values.dof_indices())
    {
      const auto flux = stiffness * values.shape_grad(j, q);
      for (const unsigned int i : values.dof_indices())
        matrix(i, j) += values.JxW(q) *
                        (values.shape_grad(i, q) * flux - omega * omega * values.shape_value(i, q) *
                                                              values.shape_value(j, q) * mass);
    }
  }
  else if (equation == Harmonic::elastic)
  {
    const auto [stiffness, mass] =
        pml.elastic_coefficients(cell, x, pressure_speed * pressure_speed - 2, 1);
    for (const unsigned int j : values.dof_indices())
    {
      const unsigned int c = values.get_fe().system_to_component_index(j).first;
      Tensor<2, dim, Complex> stress;
      for (unsigned int a = 0; a < dim; ++a)
        for (unsigned int b = 0; b < dim; ++b)
          stress[a][b] = stiffness[a][b][c] * values.shape_grad(j, q);
      for (const unsigned int i : values.dof_indices())
      {
        const unsigned int a = values.get_fe().system_to_component_index(i).first;
        matrix(i, j) += values.JxW(q) * (values.shape_grad(i, q) * stress[a] -
                                         (a == c ? omega * omega : 0) * values.shape_value(i, q) *
                                             values.shape_value(j, q) * mass);
      }
    }
  }
  else
  {
    const auto [of_curls, mass] = pml.curl_curl_coefficients(cell, x);
    std::vector<Tensor<1, dim>> shapes;
    std::vector<Tensor<1, dim == 3 ? 3 : 1>> curls(values.dofs_per_cell);
    for (const unsigned int i : values.dof_indices())
    {
      shapes.push_back(values[field].value(i, q));
      const Tensor<2, dim> slope = values[field].gradient(i, q);
      for (unsigned int d = 0; d < curls[i].dimension; ++d)
        curls[i][d] = slope[(d + dim - 1) % dim][(d + dim - 2) % dim] -
                      slope[(d + dim - 2) % dim][(d + dim - 1) % dim];
    }
    for (const unsigned int j : values.dof_indices())
    {
      const auto magnetic = of_curls * curls[j];
      const auto electric = omega * omega * (mass * shapes[j]);
      for (const unsigned int i : values.dof_indices())
        matrix(i, j) += values.JxW(q) * (curls[i] * magnetic - shapes[i] * electric);
    }
  }
}

/// The largest error of the first component beyond r = 0.8, over the largest value there.
template <int dim>
double harmonic_error(Harmonic equation, Outline outline, unsigned int refinements,
                      unsigned int degree, const Absorber &layer,
                      TimeFactor time_factor = TimeFactor::minus_i_omega_t)
{
  const auto mesh = make_region<dim>(outline, refinements);
  const Layers<dim> layers = grow_layers(*mesh, {0}, layer);
  const HarmonicLayer<dim> pml(layers, *mesh, equation == Harmonic::elastic ? pressure_speed : 1,
                               omega, time_factor);
  const auto mapping = make_mapping(*mesh, degree);
  DoFHandler<dim> dofs(*mesh);
  AffineConstraints<double> symmetry;
  if (equation == Harmonic::maxwell)
    dofs.distribute_dofs(FE_Nedelec<dim>(degree - 1));
  else
    dofs.distribute_dofs(FESystem<dim>(FE_Q<dim>(degree), equation == Harmonic::elastic ? dim : 1));
  // The field is odd across x = 0 in its other components, and across y = 0 and z = 0 in those.
  for (unsigned int d = 1; d < dim && equation == Harmonic::elastic; ++d)
    for (const unsigned int plane : {1U, 1 + d})
      DoFTools::make_zero_boundary_constraints(
          dofs, plane, symmetry, dofs.get_fe().component_mask(FEValuesExtractors::Scalar(d)));
  std::vector<types::global_dof_index> indices(dofs.get_fe().n_dofs_per_face());
  for (const auto &cell : dofs.active_cell_iterators())
    if (equation == Harmonic::maxwell && cell->face(0)->boundary_id() == 1)
    {
      cell->face(0)->get_dof_indices(indices);
      for (const auto i : indices)
        symmetry.add_line(i);
    }
  symmetry.close();

  DynamicSparsityPattern couplings(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, couplings);
  SparsityPattern sparsity;
  sparsity.copy_from(couplings);
  SparseMatrix<Complex> matrix(sparsity);
  Vector<Complex> solution(dofs.n_dofs());
  FEValues<dim> values(*mapping, dofs.get_fe(), QGauss<dim>(degree + 1),
                       update_values | update_gradients | update_quadrature_points |
                           update_JxW_values);
  indices.resize(values.dofs_per_cell);
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    cell->get_dof_indices(indices);
    FullMatrix<Complex> local(indices.size());
    for (const unsigned int q : values.quadrature_point_indices())
      add_point(equation, pml, values, q, local);
    for (const unsigned int i : values.dof_indices())
    {
      if (symmetry.is_constrained(indices[i]))
      {
        matrix.set(indices[i], indices[i], 1.);
        continue;
      }
      for (const unsigned int j : values.dof_indices())
        matrix.add(indices[i], indices[j], local(i, j));
      for (const unsigned int q : values.quadrature_point_indices())
        solution[indices[i]] += values.shape_value_component(i, q, 0) * values.JxW(q) *
                                std::exp(-sharpness * values.quadrature_point(q).norm_square());
    }
  }
  SparseDirectUMFPACK().solve(matrix, solution);

  double error = 0;
  double size = 0;
  for (const auto &cell : dofs.active_cell_iterators())
  {
    if (layers.contains(cell))
      continue;
    values.reinit(cell);
    cell->get_dof_indices(indices);
    for (const unsigned int q : values.quadrature_point_indices())
    {
      if (values.quadrature_point(q).norm() < 0.8)
        continue;
      Complex value = 0;
      for (const unsigned int i : values.dof_indices())
        value += solution[indices[i]] * values.shape_value_component(i, q, 0);
      const Complex exact = green(equation, values.quadrature_point(q));
      error = larger(
          error, std::abs(value -
                          (time_factor == TimeFactor::minus_i_omega_t ? exact : std::conj(exact))));
      size = std::max(size, std::abs(exact));
    }
  }
  std::cout << "error " << error / size << " cells " << layer.cells << '\n';
  return error / size;
}

Absorber designed_for_omega(const WaveSpeeds &speeds, unsigned int degree, double cell_size,
                            double target)
{
  return design_layer(speeds, {SpaceScheme::second_order, degree, cell_size},
                      {omega / (2 * M_PI), omega / (2 * M_PI)}, target);
}

TEST(HarmonicLayer, GivesGreensFunctionOfTheHelmholtzEquation)
{
  const Absorber layer = designed_for_omega(1., 5, 0.25, 1e-4);
  for (const Outline outline :
       {Outline::part_of_box, Outline::ball, Outline::ellipse, Outline::triangle})
    EXPECT_LT(harmonic_error<2>(Harmonic::helmholtz, outline,
                                outline == Outline::triangle || outline == Outline::ellipse ? 3 : 2,
                                5, layer),
              1e-4);
  EXPECT_LT(harmonic_error<2>(Harmonic::helmholtz, Outline::part_of_box, 2, 5, layer,
                              TimeFactor::plus_i_omega_t),
            1e-4);
  EXPECT_GT(
      harmonic_error<2>(Harmonic::helmholtz, Outline::part_of_box, 2, 5, plain_pml(0.5, 2, 0)),
      0.3);
  EXPECT_LT(harmonic_error<3>(Harmonic::helmholtz, Outline::part_of_ball, 2, 3,
                              designed_for_omega(1., 3, 0.25, 1e-2)),
            1e-2);
}

TEST(HarmonicLayer, GivesGreensFunctionOfElasticity)
{
  for (const Outline outline : {Outline::part_of_box, Outline::part_of_ball})
    EXPECT_LT(harmonic_error<2>(Harmonic::elastic, outline, 2, 5,
                                designed_for_omega({1, pressure_speed}, 5, 0.25, 1e-4)),
              1e-4);
  EXPECT_LT(harmonic_error<3>(Harmonic::elastic, Outline::part_of_ball, 1, 4, plain_pml(0.8, 2, 3)),
            5e-3);
}

TEST(HarmonicLayer, GivesGreensFunctionOfCurlCurl)
{
  for (const Outline outline : {Outline::part_of_box, Outline::ball})
    EXPECT_LT(
        harmonic_error<2>(Harmonic::maxwell, outline, 3, 4, designed_for_omega(1., 4, 0.125, 1e-4)),
        3e-4);
  EXPECT_LT(harmonic_error<3>(Harmonic::maxwell, Outline::part_of_box, 2, 2, plain_pml(0.5, 3, 3)),
            0.05);
}

TEST(OnAllRanks, HarmonicCellMatricesAgree)
{
  // Both sum u . (what the layer adds) u for the nodal u = (1 + 2i) x.
  const auto layers_share = [](MPI_Comm communicator, bool is_complex)
  {
    const auto mesh = make_region<2>(Outline::ball, 2, communicator);
    const HarmonicLayer<2> pml(grow_layers(*mesh, {0}, plain_pml(0.5, 2, 4)), *mesh, 1, omega,
                               TimeFactor::minus_i_omega_t);
    const FESystem<2> fe(FE_Q<2>(1), is_complex ? 1 : 2);
    FEValues<2> values(fe, QGauss<2>(2),
                       update_values | update_gradients | update_quadrature_points |
                           update_JxW_values);
    Complex sum = 0;
    for (const auto &cell : mesh->active_cell_iterators())
    {
      if (!cell->is_locally_owned())
        continue;
      values.reinit(cell);
      FullMatrix<Complex> whole(fe.n_dofs_per_cell());
      FullMatrix<double> parts(fe.n_dofs_per_cell());
      is_complex ? pml.add_cell_matrix(values, Complex(2), Complex(3 * omega * omega), whole)
                 : pml.add_cell_matrix(values, 2, 3 * omega * omega, parts);
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int j : values.dof_indices())
        {
          const auto [row_part, row] = fe.system_to_component_index(i);
          const auto [column_part, column] = fe.system_to_component_index(j);
          sum += cell->vertex(row)[0] * cell->vertex(column)[0] *
                 (whole(i, j) * Complex(1, 2) +
                  parts(i, j) * (1 + column_part) * (row_part == 0 ? 1 : Complex(0, 1)));
        }
    }
    return Complex(Utilities::MPI::sum(sum.real(), communicator),
                   Utilities::MPI::sum(sum.imag(), communicator));
  };
  const Complex expected = layers_share(MPI_COMM_SELF, true);
  EXPECT_GT(std::abs(expected), 1);
  EXPECT_LT(std::abs(layers_share(MPI_COMM_WORLD, false) - expected), 1e-10);
}

TEST(HarmonicLayer, CatchesMisuse)
{
  const auto mesh = make_region<2>(Outline::box, 2);
  const auto complaint = [&](double half_width, double frequency)
  {
    return complaint_of(
        [&]
        {
          HarmonicLayer<2>(Layers<2>::around_box({-half_width, -half_width},
                                                 {half_width, half_width}, plain_pml(0.5, 2, 4)),
                           *mesh, 1, frequency, TimeFactor::plus_i_omega_t);
        });
  };
  const CaughtWarnings warnings;
  EXPECT_EQ(complaint(0.5, 3) + warnings.text, "");
  EXPECT_THAT(complaint(0.75, 3), HasSubstr("the mesh ends 0.25"));
  EXPECT_THAT(complaint(1, 3), HasSubstr("No cell"));
  EXPECT_THAT(complaint(0.5, -3), HasSubstr("TimeFactor gives the sign"));
  complaint(0.5, 0.01);
  EXPECT_THAT(warnings.text, HasSubstr("hardly damps"));

  const HarmonicLayer<2> pml(grow_layers(*mesh, {0}, plain_pml(0.5, 2, 0)), *mesh, 1, 3,
                             TimeFactor::plus_i_omega_t);
  EXPECT_THAT(warnings.text, HasSubstr("strength is 0"));
  const FE_Q<2> fe(1);
  FEValues<2> values(fe, QGauss<2>(2),
                     update_values | update_gradients | update_quadrature_points |
                         update_JxW_values);
  FullMatrix<Complex> matrix(4);
  for (const double mass : {9, -9})
  {
    for (const auto &cell : mesh->active_cell_iterators())
    {
      values.reinit(cell);
      pml.add_cell_matrix(values, 1, mass, matrix);
    }
    EXPECT_EQ(warnings.text.find("the same sign") != std::string::npos, mass < 0);
  }
}
} // namespace
} // namespace anechoic::testing
