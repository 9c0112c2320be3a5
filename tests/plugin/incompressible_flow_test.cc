#include "assertions.h"
#include "regions.h"

#include <anechoic/assembly/incompressible_outflow.h>
#include <anechoic/design/design_layer.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

namespace anechoic::testing
{
namespace
{
using namespace dealii;

constexpr double swirl_radius = 0.3;

struct StreamCase
{
  Outline outline = Outline::box;
  unsigned int refinements = 2;
  std::optional<Absorber> zone = design_vortex_zone(swirl_radius, 0.3);
  bool has_backflow_term = true;
  double viscosity = 0.02;
  double time_step = 0.04;
  /// Takes the place of the vortex, with backward Euler steps.
  bool starts_with_noise = false;
};

/// A user's Taylor-Hood solver for a stream of speed 1 along x. It starts from Taylor's vortex, an
/// exact solution whose peak speed of 2 reverses the flow. Faces that look downstream are the
/// outlet, the planes z = const are slip walls, and the others have the stream's velocity.
template <int dim>
class StreamSolver
{
public:
  using Velocity = Tensor<1, dim>;

  explicit StreamSolver(const StreamCase &stream_case)
      : settings(stream_case), mesh(make_region<dim>(settings.outline, settings.refinements)),
        zone(grow()), mapping(make_mapping(*mesh, 2)), dofs(*mesh), outflow(zone, *mesh, stream, 1),
        in_cell(*mapping, fe, QGauss<dim>(4), flags),
        on_face(*mapping, fe, QGauss<dim - 1>(4), flags | update_normal_vectors)
  {
    dofs.distribute_dofs(fe);
    solution.reinit(dofs.n_dofs());
    for_velocities(
        [&](const auto &cell, unsigned int i, unsigned int d, const Point<dim> &x, auto dof)
        {
          solution[dof] =
              settings.starts_with_noise ? stream(x)[d] + 8 * noise_at(x, d) : exact(x)[d];
          for (const unsigned int f : cell->face_indices())
            if (cell->at_boundary(f) && !is_outlet(cell, f) && fe.has_support_on_face(i, f) &&
                (d == 2 || std::abs(outward(cell, f)[dim - 1]) < 0.9 || dim == 2) &&
                !constraints.is_constrained(dof))
            {
              constraints.add_line(dof);
              constraints.set_inhomogeneity(dof, stream(x)[d]);
            }
        });
    constraints.close();
    constraints.distribute(solution);
    previous = solution;
    DynamicSparsityPattern couplings(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
    sparsity.copy_from(couplings);
  }

  void take_step()
  {
    const double lag = time == 0 || settings.starts_with_noise ? 0 : 0.5;
    Vector<double> carrier(solution);
    carrier.sadd(1 + 2 * lag, -2 * lag, previous);
    Vector<double> history(solution);
    history.sadd(1 + 2 * lag, -lag, previous);
    SparseMatrix<double> matrix(sparsity);
    Vector<double> rhs(dofs.n_dofs());
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
    {
      FullMatrix<double> cell_matrix(indices.size());
      Vector<double> cell_rhs(indices.size());
      in_cell.reinit(cell);
      add_navier_stokes(1 + lag, carrier, history, cell_matrix, cell_rhs);
      outflow.add_cell_terms(in_cell, velocity, cell_matrix, cell_rhs);
      for (const unsigned int f : cell->face_indices())
        if (settings.has_backflow_term && is_outlet(cell, f))
        {
          on_face.reinit(cell, f);
          std::vector<Velocity> carriers(on_face.n_quadrature_points);
          on_face[velocity].get_function_values(carrier, carriers);
          outflow.add_face_terms(on_face, velocity, carriers, cell_matrix, cell_rhs);
        }
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(cell_matrix, cell_rhs, indices, matrix, rhs);
    }
    SparseDirectUMFPACK().solve(matrix, rhs);
    constraints.distribute(rhs);
    previous = std::exchange(solution, rhs);
    time += settings.time_step;
  }

  /// The largest error of the velocity at the region's nodes, until the vortex has left it.
  double error_of_run()
  {
    double largest = 0;
    while (time < 1.6)
    {
      take_step();
      for_velocities(
          [&](const auto &cell, unsigned int, unsigned int d, const Point<dim> &x, auto dof)
          {
            if (const double error = std::abs(solution[dof] - exact(x)[d]); !zone.contains(cell))
              largest = larger(largest, error);
          });
    }
    std::cout << "error " << largest << '\n';
    return largest;
  }

  /// Of the deviation from the stream, in all cells.
  double energy()
  {
    double sum = 0;
    std::vector<Velocity> u(in_cell.n_quadrature_points);
    for (const auto &cell : dofs.active_cell_iterators())
    {
      in_cell.reinit(cell);
      in_cell[velocity].get_function_values(solution, u);
      for (const unsigned int q : in_cell.quadrature_point_indices())
        sum += (u[q] - stream({})).norm_square() / 2 * in_cell.JxW(q);
    }
    return sum;
  }

private:
  static Velocity stream(const Point<dim> &) { return Point<dim>::unit_vector(0); }

  Velocity exact(const Point<dim> &x) const
  {
    const double spread = 1 + 2 * settings.viscosity * time / (swirl_radius * swirl_radius);
    const Tensor<1, 2> r = Point<2>(x[0] - time - 0.2, x[1]) / swirl_radius;
    const double rate = 2 * std::exp((1 - r.norm_square() / spread) / 2) / (spread * spread);
    Velocity u = stream(x);
    u[0] -= rate * r[1];
    u[1] += rate * r[0];
    return u;
  }

  template <typename Cell>
  static Velocity outward(const Cell &cell, unsigned int face)
  {
    const Velocity way = cell->face(face)->center() - cell->center();
    return way / way.norm();
  }

  template <typename Cell>
  static bool is_outlet(const Cell &cell, unsigned int face)
  {
    return cell->at_boundary(face) && outward(cell, face)[0] > 0.1;
  }

  /// A disc gets a zone all round, and a box one behind its outlet. In 3D the box is a slab.
  Layers<dim> grow()
  {
    if (dim == 3)
    {
      mesh->clear();
      std::vector<unsigned int> counts(dim, 2U << settings.refinements);
      Point<dim> corner;
      for (unsigned int d = 0; d < dim; ++d)
        corner[d] = d == 2 ? 0.15 : 1;
      counts.back() = 1;
      GridGenerator::subdivided_hyper_rectangle(*mesh, counts, -1. * corner, corner);
    }
    for (const auto &cell : mesh->active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->at_boundary(f) && settings.outline == Outline::box && !is_outlet(cell, f))
          cell->face(f)->set_boundary_id(1);
    return settings.zone ? grow_layers(*mesh, {0}, *settings.zone) : Layers<dim>();
  }

  /// Calls visit(cell, shape, component, point, DoF).
  template <typename Visit>
  void for_velocities(const Visit &visit) const
  {
    FEValues<dim> nodes(*mapping, fe, fe.get_unit_support_points(), update_quadrature_points);
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
    {
      nodes.reinit(cell);
      cell->get_dof_indices(indices);
      for (unsigned int i = 0; i < indices.size(); ++i)
        if (const unsigned int d = fe.system_to_component_index(i).first; d < dim)
          visit(cell, i, d, nodes.quadrature_point(i), indices[i]);
    }
  }

  /// Temam's term acts on the deviation, which makes the energy estimate exact.
  void add_navier_stokes(double of_new, const Vector<double> &carrier,
                         const Vector<double> &history, FullMatrix<double> &matrix,
                         Vector<double> &rhs) const
  {
    std::vector<Velocity> carriers(in_cell.n_quadrature_points);
    std::vector<Velocity> histories(carriers.size());
    std::vector<double> divergences(carriers.size());
    in_cell[velocity].get_function_values(carrier, carriers);
    in_cell[velocity].get_function_divergences(carrier, divergences);
    in_cell[velocity].get_function_values(history, histories);
    const double dt = settings.time_step;
    for (const unsigned int i : in_cell.dof_indices())
    {
      const unsigned int row = fe.system_to_component_index(i).first;
      for (unsigned int q = 0; q < carriers.size() && row < dim; ++q)
        rhs[i] += in_cell.shape_value(i, q) * in_cell.JxW(q) *
                  (histories[q][row] / dt + divergences[q] / 2 * stream({})[row]);
      for (const unsigned int j : in_cell.dof_indices())
      {
        const unsigned int column = fe.system_to_component_index(j).first;
        const bool is_coupled = (row == column) != (std::max(row, column) == dim);
        // Without this grad-div term, the error of the pressure would spoil the velocity.
        for (unsigned int q = 0; q < carriers.size() && std::max(row, column) < dim; ++q)
          matrix(i, j) +=
              in_cell.JxW(q) * in_cell.shape_grad(i, q)[row] * in_cell.shape_grad(j, q)[column];
        for (unsigned int q = 0; q < carriers.size() && is_coupled; ++q)
        {
          const double test = in_cell.shape_value(i, q);
          const double trial = in_cell.shape_value(j, q);
          const Tensor<1, dim> &slope = in_cell.shape_grad(j, q);
          matrix(i, j) +=
              in_cell.JxW(q) *
              (row == dim ? -test * slope[column]
               : column == dim
                   ? -in_cell.shape_grad(i, q)[row] * trial
                   : test * ((of_new / dt + divergences[q] / 2) * trial + carriers[q] * slope) +
                         settings.viscosity * (in_cell.shape_grad(i, q) * slope));
        }
      }
    }
  }

  const StreamCase settings;
  const FESystem<dim> fe{FE_Q<dim>(2), dim, FE_Q<dim>(1), 1};
  const FEValuesExtractors::Vector velocity{0};
  const UpdateFlags flags =
      update_values | update_gradients | update_quadrature_points | update_JxW_values;
  std::unique_ptr<Triangulation<dim>> mesh;
  Layers<dim> zone;
  std::unique_ptr<Mapping<dim>> mapping;
  DoFHandler<dim> dofs;
  IncompressibleOutflow<dim> outflow;
  FEValues<dim> in_cell;
  FEFaceValues<dim> on_face;
  AffineConstraints<double> constraints;
  SparsityPattern sparsity;
  Vector<double> solution, previous;
  double time = 0;
};

/// The solver's own error, before the vortex reaches the outlet, is 0.12.
constexpr double own_error_and_margin = 0.15;

TEST(IncompressibleFlow, TaylorsVortexLeavesABoxAndADisc)
{
  for (const Outline outline : {Outline::box, Outline::ball})
  {
    EXPECT_LT(StreamSolver<2>({outline}).error_of_run(), own_error_and_margin);
    EXPECT_GT(StreamSolver<2>({outline, 2, std::nullopt, false}).error_of_run(), 1);
  }
}

TEST(IncompressibleFlow, TaylorsVortexLeavesIn3DInALongRun)
{
  EXPECT_LT(StreamSolver<3>({}).error_of_run(), own_error_and_margin);
}

/// The largest factor by which one step raises the energy of strong noise.
template <int dim>
double largest_gain(Outline outline, bool has_backflow_term)
{
  StreamSolver<dim> solver(
      {outline, 1, design_vortex_zone(0.1, 0.5), has_backflow_term, 1e-5, 0.02, true});
  double largest = 0;
  for (int step = 0; step < 40; ++step)
  {
    const double before = solver.energy();
    solver.take_step();
    const double gain = solver.energy() / before;
    largest = larger(largest, gain);
  }
  std::cout << "gain " << largest << '\n';
  return largest;
}

TEST(IncompressibleFlow, NoiseWithBackflowLosesEnergyInEveryStep)
{
  EXPECT_LT(largest_gain<2>(Outline::box, true), 1);
  EXPECT_LT(largest_gain<2>(Outline::ball, true), 1);
  EXPECT_LT(largest_gain<3>(Outline::box, true), 1);
  EXPECT_GT(largest_gain<2>(Outline::box, false), 1);
}
} // namespace
} // namespace anechoic::testing
