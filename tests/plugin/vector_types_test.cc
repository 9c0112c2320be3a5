#include "regions.h"

#include <anechoic/assembly/explicit_layer.h>
#include <anechoic/assembly/wave_boundary.h>
#include <anechoic/equations/euler.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/petsc_sparse_matrix.h>
#include <deal.II/lac/petsc_vector.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_parallel_block_vector.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace anechoic::testing
{
namespace
{
using namespace dealii;
using NativeVector = LinearAlgebra::distributed::Vector<double>;

/// A layer on all ranks, with the DoFs in one block for each component.
struct TypeBench
{
  explicit TypeBench(const FiniteElement<2> &fe, MPI_Comm ranks = MPI_COMM_WORLD)
      : communicator(ranks), mesh(make_region<2>(Outline::box, 1, ranks)),
        layers(grow_layers(*mesh, {0}, plain_pml(1, 2, 3))), mapping(make_mapping(*mesh, 1)),
        dofs(*mesh)
  {
    dofs.distribute_dofs(fe);
    DoFRenumbering::component_wise(dofs);
    owned = dofs.locally_owned_dofs();
    const auto size = dofs.n_dofs() / fe.n_components();
    for (unsigned int c = 0; c < fe.n_components(); ++c)
      blocks.push_back(owned.get_view(c * size, (c + 1) * size));
  }

  template <typename Vector>
  Vector filled(Vector vector, double mean) const
  {
    for (const auto i : owned)
      vector(i) = static_cast<typename Vector::value_type>(mean + 0.1 * std::sin(1. * i * i));
    vector.compress(VectorOperation::insert);
    return vector;
  }

  /// Tells the entries apart, unlike a norm.
  template <typename Vector>
  double signature(const Vector &vector) const
  {
    double sum = 0;
    for (const auto i : owned)
      sum += std::cos(1. * i) * vector(i);
    return Utilities::MPI::sum(sum, communicator);
  }

  MPI_Comm communicator;
  std::unique_ptr<Triangulation<2>> mesh;
  Layers<2> layers;
  std::unique_ptr<Mapping<2>> mapping;
  DoFHandler<2> dofs;
  IndexSet owned;
  std::vector<IndexSet> blocks;
};

ExplicitLayer<2> started_gas_layer(const TypeBench &bench)
{
  ExplicitLayer<2> layer(bench.layers, IdealGas<2>().law(1, {}, 1), TimeStepping::SSP_THIRD_ORDER);
  layer.start(*bench.mapping, bench.dofs, QGauss<2>(3));
  layer.begin_step(0.01);
  return layer;
}

template <typename Vector>
double rates_of_a_step(const TypeBench &bench, const Vector &zeros)
{
  ExplicitLayer<2> layer = started_gas_layer(bench);
  const Vector state = bench.filled(zeros, 1);
  Vector rate(zeros);
  for (int stage = 0; stage < 3; ++stage)
    layer.add_to_rate(state, rate);
  return bench.signature(rate);
}

TEST(OnAllRanks, ExplicitLayerTakesAnyVector)
{
  const FESystem<2> fe(FE_DGQ<2>(2), 4);
  const TypeBench bench(fe);
  LinearAlgebra::distributed::BlockVector<double> native(4);
  for (unsigned int c = 0; c < 4; ++c)
    native.block(c).reinit(bench.blocks[c], MPI_COMM_WORLD);
  native.collect_sizes();
  const double expected = rates_of_a_step(bench, native);
  EXPECT_GT(std::abs(expected), 1);
  EXPECT_NEAR(
      rates_of_a_step(bench, TrilinosWrappers::MPI::BlockVector(bench.blocks, MPI_COMM_WORLD)),
      expected, 1e-9);

  const TypeBench serial(fe, MPI_COMM_SELF);
  const double whole = rates_of_a_step(serial, Vector<double>(serial.dofs.n_dofs()));
  EXPECT_NEAR(rates_of_a_step(serial, BlockVector<float>(4, serial.dofs.n_dofs() / 4)), whole,
              1e-4 * std::abs(whole));
}

TEST(ExplicitLayer, AddsItsRateToTheUpdatesOfAFusedStage)
{
  const TypeBench bench(FESystem<2>(FE_DGQ<2>(2), 4), MPI_COMM_SELF);
  Vector<double> solution(bench.dofs.n_dofs());
  Vector<double> next = solution;
  const Vector<double> state = bench.filled(solution, 1);
  const double rates = rates_of_a_step(bench, solution);
  EXPECT_GT(std::abs(rates), 1e-3);
  ExplicitLayer<2> layer = started_gas_layer(bench);
  for (int stage = 0; stage < 3; ++stage)
    layer.add_to_updates(state, {{0.5, solution}, {-2, next}});
  EXPECT_NEAR(bench.signature(solution), 0.5 * rates, 1e-9);
  EXPECT_NEAR(bench.signature(next), -2 * rates, 1e-9);
}

/// Of the right-hand side, plus the layer's matrix times u.
template <typename Vector, typename Matrix>
double terms_of_a_wave_step(const TypeBench &bench, const Vector &zeros, Matrix &&matrix)
{
  const IndexSet all = complete_index_set(bench.dofs.n_dofs());
  DynamicSparsityPattern couplings(all);
  DoFTools::make_sparsity_pattern(bench.dofs, couplings);
  SparsityTools::distribute_sparsity_pattern(couplings, bench.owned, MPI_COMM_WORLD, all);
  matrix.reinit(bench.owned, bench.owned, couplings, MPI_COMM_WORLD);
  const Vector u = bench.filled(zeros, 0);
  WaveBoundary<2> open(bench.layers, 1);
  open.start(bench.dofs, QGauss<2>(3), u);
  open.add_to_matrix(WaveStep::newmark(0.1), matrix);
  Vector sum(zeros);
  matrix.vmult(sum, u);
  open.add_to_rhs(WaveStep::newmark(0.1).scaled_by(3), sum);
  return bench.signature(sum);
}

TEST(OnAllRanks, WaveBoundaryTakesAnyVectorAndMatrix)
{
  const TypeBench bench(FE_Q<2>(2));
  const double expected = terms_of_a_wave_step(bench, NativeVector(bench.owned, MPI_COMM_WORLD),
                                               TrilinosWrappers::SparseMatrix());
  EXPECT_GT(std::abs(expected), 1e-3);
  EXPECT_NEAR(terms_of_a_wave_step(bench,
                                   TrilinosWrappers::MPI::Vector(bench.owned, MPI_COMM_WORLD),
                                   TrilinosWrappers::SparseMatrix()),
              expected, 1e-12);
#if defined(DEAL_II_WITH_PETSC) && !defined(DEAL_II_PETSC_WITH_COMPLEX)
  EXPECT_NEAR(terms_of_a_wave_step(bench, PETScWrappers::MPI::Vector(bench.owned, MPI_COMM_WORLD),
                                   PETScWrappers::MPI::SparseMatrix()),
              expected, 1e-12);
#endif
}
} // namespace
} // namespace anechoic::testing
