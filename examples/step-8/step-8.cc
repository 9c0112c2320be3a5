// step-8: the scattering of a plane wave by a cylinder, solved in the frequency domain inside a
// hexagon. The lines that concern the layer are marked "Anechoic". README.md has the introduction
// and the results.

#include <anechoic/assembly/harmonic_layer.h>
#include <anechoic/design/design_layer.h>
#include <anechoic/grid/grow_layers.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>

#include <complex>
#include <fstream>
#include <iostream>

using namespace dealii;
using Complex = std::complex<double>;

constexpr unsigned int degree = 4;
constexpr unsigned int refinements = 3;
constexpr double radius = 0.5; // of the cylinder
constexpr double side = 1.2;   // of the hexagon
constexpr double frequency = 1.5;
constexpr double sound_speed = 1;
constexpr double omega = 2 * numbers::PI * frequency;
constexpr double k = omega / sound_speed;
constexpr Complex imaginary_unit(0, 1);

constexpr types::boundary_id cylinder = 0;
constexpr types::boundary_id far_field = 1;

// The wave that a rigid cylinder scatters from exp(i k x), as a series of Hankel functions.
Complex exact_wave(const Point<2> &x)
{
  const auto hankel = [](int n, double z)
  { return Complex(std::cyl_bessel_j(n, z), std::cyl_neumann(n, z)); };
  Complex sum = 0;
  for (int n = 0; n < k * radius + 20; ++n)
  {
    const Complex slope = n / (k * radius) * hankel(n, k * radius) - hankel(n + 1, k * radius);
    sum -= (n == 0 ? 1. : 2.) * std::pow(imaginary_unit, n) * slope.real() / slope *
           hankel(n, k * x.norm()) * std::cos(n * std::atan2(x[1], x[0]));
  }
  return sum;
}

// The unknown is the scattered wave. Its real and imaginary parts are the element's components.
class Scattering
{
public:
  explicit Scattering(bool with_layer)
  {
    // The coarse mesh is a ring of six cells. Only the edges on the cylinder are curved.
    GridGenerator::hyper_shell(triangulation, Point<2>(), radius, side, 6, true);
    triangulation.set_all_manifold_ids(numbers::flat_manifold_id);
    triangulation.set_all_manifold_ids_on_boundary(cylinder, 0);
    triangulation.refine_global(refinements);

    // Anechoic: design a layer for this one frequency, and add its cells around the hexagon.
    if (with_layer)
    {
      const anechoic::LayerDesign design = anechoic::design_layer(
          sound_speed, {anechoic::SpaceScheme::second_order, degree, side / (1U << refinements)},
          {frequency, frequency}, 1e-4);
      layers = anechoic::grow_layers(triangulation, {far_field}, design);
    }

    dof_handler.distribute_dofs(fe);
    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings);
    sparsity.copy_from(couplings);
  }

  void solve()
  {
    // Anechoic: the sign of the time factor decides which waves are outgoing.
    const anechoic::HarmonicLayer<2> layer(layers, triangulation, sound_speed, omega,
                                           anechoic::TimeFactor::minus_i_omega_t);

    SparseMatrix<double> matrix(sparsity);
    solution.reinit(dof_handler.n_dofs());
    FullMatrix<double> cell_matrix(fe.n_dofs_per_cell());
    Vector<double> cell_rhs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      cell_matrix = 0;
      cell_rhs = 0;
      fe_values.reinit(cell);
      for (const unsigned int i : fe_values.dof_indices())
        for (const unsigned int j : fe_values.dof_indices())
          if (part(i) == part(j))
            for (const unsigned int q : fe_values.quadrature_point_indices())
              cell_matrix(i, j) +=
                  (fe_values.shape_grad(i, q) * fe_values.shape_grad(j, q) -
                   k * k * fe_values.shape_value(i, q) * fe_values.shape_value(j, q)) *
                  fe_values.JxW(q);

      // Anechoic: add the layer's correction. The arguments 1 and k * k are the coefficients of the
      // stiffness term and the mass term above.
      layer.add_cell_matrix(fe_values, 1, k * k, cell_matrix);

      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
        {
          face_values.reinit(cell, face);
          if (face->boundary_id() == cylinder)
            add_incident_wave(cell_rhs);
          else if (layers.is_empty())
            add_sommerfeld_condition(cell_matrix);
        }

      cell->distribute_local_to_global(cell_matrix, matrix);
      cell->distribute_local_to_global(cell_rhs, solution);
    }
    SparseDirectUMFPACK().solve(matrix, solution);
  }

  // Returns the largest error at the vertices of the cells outside the layer.
  double largest_error() const
  {
    double error = 0;
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (!layers.contains(cell)) // Anechoic: the solution in a layer is not physical.
        for (const unsigned int v : cell->vertex_indices())
        {
          const Complex wave(solution[cell->vertex_dof_index(v, 0)],
                             solution[cell->vertex_dof_index(v, 1)]);
          error = std::max(error, std::abs(wave - exact_wave(cell->vertex(v))));
        }
    return error;
  }

  void write(const std::string &name) const
  {
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, std::vector<std::string>{"real", "imaginary"});
    data_out.build_patches(mapping, degree);
    std::ofstream file(name);
    data_out.write_vtu(file);
  }

private:
  // Returns 0 for a shape function of the real part, and 1 for one of the imaginary part.
  unsigned int part(unsigned int i) const { return fe.system_to_component_index(i).first; }

  // On a rigid wall, the scattered wave cancels the normal derivative of the incident one.
  void add_incident_wave(Vector<double> &cell_rhs) const
  {
    for (const unsigned int q : face_values.quadrature_point_indices())
    {
      const Complex slope = -imaginary_unit * k * face_values.normal_vector(q)[0] *
                            std::polar(1., k * face_values.quadrature_point(q)[0]);
      for (const unsigned int i : face_values.dof_indices())
        cell_rhs[i] += (part(i) == 0 ? slope.real() : slope.imag()) *
                       face_values.shape_value(i, q) * face_values.JxW(q);
    }
  }

  // Imposes Sommerfeld's condition du/dn = i k u, for the run without a layer.
  void add_sommerfeld_condition(FullMatrix<double> &cell_matrix) const
  {
    for (const unsigned int q : face_values.quadrature_point_indices())
      for (const unsigned int i : face_values.dof_indices())
        for (const unsigned int j : face_values.dof_indices())
          cell_matrix(i, j) += anechoic::real_entry(-imaginary_unit * k, part(i), part(j)) *
                               face_values.shape_value(i, q) * face_values.shape_value(j, q) *
                               face_values.JxW(q);
  }

  Triangulation<2> triangulation;
  anechoic::Layers<2> layers; // Anechoic: empty until grow_layers() is called
  const MappingQ<2> mapping{degree};
  const FESystem<2> fe{FE_Q<2>(degree), 2};
  DoFHandler<2> dof_handler{triangulation};
  FEValues<2> fe_values{mapping, fe, QGauss<2>(degree + 1),
                        update_values | update_gradients | update_quadrature_points |
                            update_JxW_values};
  FEFaceValues<2> face_values{mapping, fe, QGauss<1>(degree + 1),
                              update_values | update_normal_vectors | update_quadrature_points |
                                  update_JxW_values};
  SparsityPattern sparsity;
  Vector<double> solution;
};

void run(bool with_layer)
{
  const std::string name = with_layer ? "layer" : "condition";
  Scattering scattering(with_layer);
  scattering.solve();
  scattering.write(name + ".vtu");
  std::cout << "echo with the " << name << ": " << std::scientific << scattering.largest_error()
            << '\n';
}

int main()
{
  try
  {
    run(false);
    run(true);
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
