// step-5: summation by parts in deal.II's own matrices, and an exact open boundary. README.md has
// the introduction and the results.

#include <anechoic/sbp/viscous_end.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <fstream>
#include <iostream>

using namespace dealii;

// The equations are dp/dt + v dp/dx + c du/dx = 0 and du/dt + c dp/dx + v du/dx = eps d2u/dx2.
constexpr double mean_flow = 0.5;
constexpr double sound_speed = 1;
constexpr double viscosity = 0.1;
constexpr anechoic::ViscousAcoustics medium{mean_flow, sound_speed, viscosity};
constexpr double end_time = 0.6;

// P = (phi_i, phi_j) and Q = (phi_i, phi_j'), with the element's nodes as quadrature points.
struct Matrices
{
  Matrices(double start, double end)
  {
    Triangulation<1> triangulation;
    GridGenerator::subdivided_hyper_cube(triangulation, std::lround(16 * (end - start)), start,
                                         end);
    const FE_Q<1> fe(4);
    DoFHandler<1> dof_handler(triangulation);
    dof_handler.distribute_dofs(fe);
    DoFRenumbering::downstream(dof_handler, Point<1>(1), true);
    p = q = FullMatrix<double>(dof_handler.n_dofs());
    nodes.resize(dof_handler.n_dofs());

    FEValues<1> values(fe, QGaussLobatto<1>(5),
                       update_values | update_gradients | update_JxW_values);
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      cell->get_dof_indices(dofs);
      for (const unsigned int i : values.dof_indices())
      {
        nodes[dofs[i]] = cell->vertex(0)[0] + cell->measure() * fe.unit_support_point(i)[0];
        for (const unsigned int j : values.dof_indices())
          for (const unsigned int k : values.quadrature_point_indices())
          {
            p(dofs[i], dofs[j]) +=
                values.shape_value(i, k) * values.shape_value(j, k) * values.JxW(k);
            q(dofs[i], dofs[j]) +=
                values.shape_value(i, k) * values.shape_grad(j, k)[0] * values.JxW(k);
          }
      }
    }
  }

  // The quadrature is exact for (phi_i phi_j)', so Q + Q^T holds only the values at the two ends.
  double distance_from_summation_by_parts() const
  {
    FullMatrix<double> sum = q;
    sum.Tadd(1, q);
    sum(0, 0) += 1;
    sum(q.m() - 1, q.m() - 1) -= 1;
    return sum.frobenius_norm();
  }

  FullMatrix<double> p{0};
  FullMatrix<double> q{0};
  std::vector<double> nodes;
};

// Solves P dV/dt = -Q A V + Q D B V + the penalty terms at the two ends. Returns the solution at
// the end time, with all values of p followed by all values of u.
Vector<double> solve(const Matrices &line, anechoic::EndCondition condition)
{
  const unsigned int n = line.nodes.size();
  const double dt = 5e-4;
  FullMatrix<double> d(n);
  for (unsigned int i = 0; i < n; ++i)
    for (unsigned int j = 0; j < n; ++j)
      d(i, j) = line.q(i, j) / line.p(i, i);
  FullMatrix<double> second(n);
  line.q.mmult(second, d);

  // The midpoint rule solves (2 P / dt - the operator) V_middle = 2 P V / dt + the memory.
  FullMatrix<double> matrix(2 * n);
  for (const unsigned int row : {0U, n})
  {
    matrix.add(line.p, 2 / dt, row, row);
    matrix.add(line.q, medium.mean_flow, row, row);
    matrix.add(line.q, medium.sound_speed, row, n - row);
  }
  matrix.add(second, -medium.kinematic_viscosity, n, n);

  // Anechoic: each end contributes the term E^T K E, where K is the end's matrix and E extracts the
  // values (p, u, D u) at that end.
  std::vector<anechoic::ViscousEnd> ends;
  std::vector<FullMatrix<double>> picks(2, FullMatrix<double>(3, 2 * n));
  for (const int end : {0, 1})
  {
    const unsigned int node = end * (n - 1);
    picks[end](0, node) = picks[end](1, n + node) = 1;
    picks[end].fill(d, 2, n, node, 0);
    const auto side = end == 0 ? anechoic::LineEnd::left : anechoic::LineEnd::right;
    ends.emplace_back(medium, side, anechoic::EndOptions{condition}, end_time).begin_step(dt);
    FullMatrix<double> k(3);
    for (int i = 0; i < 9; ++i)
      k(i / 3, i % 3) = ends[end].matrix()[i / 3][i % 3];
    matrix.triple_product(k, picks[end], picks[end], true, false, -1);
  }
  matrix.gauss_jordan();

  Vector<double> state(2 * n);
  for (unsigned int i = 0; i < n; ++i)
    state[i] = std::exp(-std::pow((line.nodes[i] - 0.5) / 0.1, 2));
  Vector<double> rhs(2 * n);
  Vector<double> middle(2 * n);
  Vector<double> trace(3);
  for (int step = 0; step < std::lround(end_time / dt); ++step)
  {
    for (unsigned int i = 0; i < 2 * n; ++i)
      rhs[i] = 2 / dt * line.p(i % n, i % n) * state[i];
    for (const int end : {0, 1}) // Anechoic: add the contribution of the earlier steps.
    {
      const anechoic::SmallVector<3> memory = ends[end].memory();
      picks[end].Tvmult_add(rhs, Vector<double>{memory[0], memory[1], memory[2]});
    }
    matrix.vmult(middle, rhs);
    for (const int end : {0, 1})
    {
      picks[end].vmult(trace, middle);
      ends[end].end_step({{trace[0], trace[1], trace[2]}}); // Anechoic
    }
    state.sadd(-1, 2, middle);
  }
  return state;
}

int main()
{
  try
  {
    const Matrices line(0, 1);
    std::cout << "|Q + Q^T - B| = " << line.distance_from_summation_by_parts() << '\n';

    // The reference line is so long that no wave reaches its ends before the end time. Its node 128
    // is at x = 0.
    const Matrices long_line(-2, 3);
    const Vector<double> reference = solve(long_line, anechoic::EndCondition::low_order);
    const std::size_t n = line.nodes.size();
    for (const auto &[name, condition] : {std::pair{"low-order", anechoic::EndCondition::low_order},
                                          {"exact", anechoic::EndCondition::exact}})
    {
      const Vector<double> state = solve(line, condition);
      std::ofstream file(std::string(name) + ".csv");
      double echo = 0;
      for (std::size_t i = 0; i < n; ++i)
      {
        const double error = state[n + i] - reference[long_line.nodes.size() + 128 + i];
        file << line.nodes[i] << ',' << error << '\n';
        echo = std::max(echo, std::abs(error));
      }
      std::cout << "echo with the " << name << " condition: " << std::scientific << echo << '\n';
    }
  }
  catch (const std::exception &failure)
  {
    std::cerr << failure.what() << '\n';
    return 1;
  }
}
