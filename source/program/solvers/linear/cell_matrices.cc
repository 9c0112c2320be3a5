#include "solvers/linear/cell_matrices.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <Eigen/SparseCholesky>

namespace anechoic
{
class CellMatrices::Storage : public Preconditioner
{
public:
  using Fill = std::function<void(std::size_t, double *)>;

  virtual bool rebuild(const Fill &fill) = 0;

  double cost = 0;
  double bytes = 0;
};

namespace
{
/// The nodes of the cells.
struct Connections
{
  std::size_t n_cells() const { return nodes.size() / size; }
  unsigned int node(std::size_t cell, std::size_t i) const { return nodes[cell * size + i]; }

  /// Calls @p fill, and gives the fixed nodes the rows and columns of a diagonal matrix.
  void fill_cell(const CellMatrices::Storage::Fill &fill, std::size_t cell,
                 std::vector<double> &entries) const
  {
    entries.resize(size * size);
    fill(cell, entries.data());
    for (std::size_t i = 0; i < size; ++i)
      for (std::size_t j = 0; j < size && is_fixed[node(cell, i)]; ++j)
        if (j != i)
          entries[i * size + j] = entries[j * size + i] = 0;
  }

  std::vector<unsigned int> nodes;
  std::size_t size;
  std::vector<bool> is_fixed;
};

/// On one rank. The ordering and the place of each entry are found once.
class SerialCholesky final : public CellMatrices::Storage
{
public:
  SerialCholesky(int n, Connections connections)
      : cells(std::move(connections)), upper(n, n), work(n)
  {
    std::vector<Eigen::Triplet<double>> pairs;
    for_each_pair([&](int row, int column) { pairs.emplace_back(row, column, 1); });
    upper.setFromTriplets(pairs.begin(), pairs.end());
    Eigen::AMDOrdering<int>()(upper, order);
    order = order.inverse().eval();
    const auto ordered = [&](int row, int column)
    { return std::minmax(order.indices()[row], order.indices()[column]); };

    pairs.clear();
    for_each_pair(
        [&](int row, int column)
        { pairs.emplace_back(ordered(row, column).first, ordered(row, column).second, 1); });
    upper.setFromTriplets(pairs.begin(), pairs.end());
    for (const Eigen::Triplet<double> &pair : pairs)
      places.push_back(
          static_cast<int>(&upper.coeffRef(pair.row(), pair.col()) - upper.valuePtr()));
    factors.analyzePattern(upper);
    bytes = 8 * 12. * static_cast<double>(upper.nonZeros());
  }

  bool rebuild(const Fill &fill) override
  {
    upper.coeffs().setZero();
    std::vector<double> entries;
    auto place = places.begin();
    for (std::size_t cell = 0; cell < cells.n_cells(); ++cell)
    {
      cells.fill_cell(fill, cell, entries);
      for (std::size_t i = 0; i < cells.size; ++i)
        for (std::size_t j = i; j < cells.size; ++j)
          upper.valuePtr()[*place++] += entries[i * cells.size + j];
    }
    factors.factorize(upper);
    if (factors.info() != Eigen::Success)
      return false;
    cost = 3 + 0.2 * static_cast<double>(factors.matrixL().nestedExpression().nonZeros()) /
                   static_cast<double>(upper.rows());
    return true;
  }

  void vmult(Vector &result, const Vector &residual) const override
  {
    work = order * Eigen::Map<const Eigen::VectorXd>(residual.begin(), upper.rows());
    work = factors.solve(work);
    Eigen::Map<Eigen::VectorXd>(result.begin(), upper.rows()) = order.transpose() * work;
  }

private:
  template <typename Visit>
  void for_each_pair(const Visit &visit) const
  {
    for (std::size_t cell = 0; cell < cells.n_cells(); ++cell)
      for (std::size_t i = 0; i < cells.size; ++i)
        for (std::size_t j = i; j < cells.size; ++j)
          visit(cells.node(cell, i), cells.node(cell, j));
  }

  Connections cells;
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  Eigen::SparseMatrix<double> upper;
  std::vector<int> places;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>, Eigen::Upper, Eigen::NaturalOrdering<int>>
      factors;
  mutable Eigen::VectorXd work;
};

/// A matrix of Trilinos, with its multigrid or its factorisation.
class DistributedMatrix final : public CellMatrices::Storage
{
public:
  DistributedMatrix(const Vector &layout, Connections connections, bool factorizes)
      : cells(std::move(connections)), is_direct(factorizes)
  {
    for (const unsigned int node : cells.nodes)
      indices.push_back(layout.get_partitioner()->local_to_global(node));
    const dealii::IndexSet owned = layout.locally_owned_elements();
    dealii::IndexSet relevant = owned;
    relevant.add_indices(layout.get_partitioner()->ghost_indices());
    dealii::TrilinosWrappers::SparsityPattern pattern(owned, owned, relevant,
                                                      layout.get_mpi_communicator(),
                                                      /*n_entries_per_row=*/0);
    for (std::size_t i = 0; i < indices.size(); ++i)
    {
      const auto *const first = &indices[i - i % cells.size];
      pattern.add_entries(indices[i], first, first + cells.size);
    }
    pattern.compress();
    matrix.reinit(pattern);
    cost = is_direct && cells.size > 9 ? 150 : 40;
    bytes = (is_direct ? 8. : 4.) * 12 * matrix.trilinos_matrix().NumMyNonzeros();
  }

  bool rebuild(const Fill &fill) override
  {
    matrix = 0;
    std::vector<double> entries;
    for (std::size_t cell = 0; cell < cells.n_cells(); ++cell)
    {
      cells.fill_cell(fill, cell, entries);
      const auto *const first = &indices[cell * cells.size];
      for (std::size_t i = 0; i < cells.size; ++i)
        matrix.add(first[i], cells.size, first, &entries[i * cells.size], false);
    }
    matrix.compress(dealii::VectorOperation::add);
    inverse.reset();
    inverse = is_direct ? make_factorization(matrix.trilinos_matrix(),
                                             std::vector<int>(matrix.local_size()))
                        : make_multigrid(matrix.trilinos_matrix());
    return inverse != nullptr;
  }

  void vmult(Vector &result, const Vector &residual) const override
  {
    inverse->vmult(result, residual);
  }

private:
  Connections cells;
  bool is_direct;
  std::vector<dealii::types::global_dof_index> indices;
  dealii::TrilinosWrappers::SparseMatrix matrix;
  std::unique_ptr<Preconditioner> inverse;
};
} // namespace

CellMatrices::CellMatrices(const Vector &layout, const std::vector<unsigned int> &nodes,
                           int nodes_in_cell, const std::vector<unsigned int> &fixed,
                           bool is_direct)
{
  const dealii::Utilities::MPI::Partitioner &partition = *layout.get_partitioner();
  Connections cells{
      nodes, static_cast<std::size_t>(nodes_in_cell),
      std::vector<bool>(partition.locally_owned_size() + partition.n_ghost_indices())};
  for (const unsigned int node : fixed)
    cells.is_fixed[node] = true;
  if (is_direct && partition.n_mpi_processes() == 1)
    storage = std::make_unique<SerialCholesky>(layout.size(), std::move(cells));
  else
    storage = std::make_unique<DistributedMatrix>(layout, std::move(cells), is_direct);
}

CellMatrices::~CellMatrices() = default;

bool CellMatrices::rebuild(const std::function<void(std::size_t, double *)> &fill)
{
  return storage->rebuild(fill);
}

const Preconditioner &CellMatrices::inverse() const
{
  return *storage;
}

double CellMatrices::cost_of_rebuild() const
{
  return storage->cost;
}

double CellMatrices::bytes() const
{
  return storage->bytes;
}
} // namespace anechoic
