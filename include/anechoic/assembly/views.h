#pragma once

#include <deal.II/base/types.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector_operation.h>

#include <functional>
#include <type_traits>
#include <vector>

/// @file
/// How the assemblers reach vectors and matrices of any type. You never name these classes: pass
/// your own Vector, BlockVector, distributed, Trilinos or PETSc object where one is asked for. Only
/// locally owned entries of a vector are touched, so it needs no ghosts.

namespace anechoic
{
namespace internal
{
template <typename Vector, typename = void>
inline constexpr bool has_partitioner = false;

template <typename Vector>
inline constexpr bool
    has_partitioner<Vector, std::void_t<decltype(std::declval<Vector>().get_partitioner())>> = true;

/// Calls visit(k, entry) for the entries of @p vector that have the locally owned @p indices.
template <typename Vector, typename Visit>
void for_entries(Vector &vector, const dealii::types::global_dof_index *indices, std::size_t count,
                 const Visit &visit)
{
  if constexpr (has_partitioner<Vector>)
  {
    const auto first = vector.get_partitioner()->local_range().first;
    auto *const entries = vector.begin();
    for (std::size_t k = 0; k < count; ++k)
      visit(k, entries[indices[k] - first]);
  }
  else
    for (std::size_t k = 0; k < count; ++k)
      visit(k, vector(indices[k]));
}
} // namespace internal

/// A vector that is read.
struct InputVector
{
  using Index = dealii::types::global_dof_index;

  template <typename Vector, typename = typename Vector::value_type>
  InputVector(const Vector &vector)
      : size(vector.size()),
        read(
            [&vector](const Index *indices, std::size_t count, double *values)
            {
              internal::for_entries(vector, indices, count,
                                    [values](std::size_t k, double entry) { values[k] = entry; });
            })
  {
  }

  Index size;
  std::function<void(const Index *, std::size_t, double *)> read;
};

/// A vector that is added to.
struct OutputVector
{
  using Index = dealii::types::global_dof_index;

  template <typename Vector, typename Number = typename Vector::value_type>
  OutputVector(Vector &vector)
      : size(vector.size()),
        add(
            [&vector](const Index *indices, std::size_t count, const double *values)
            {
              internal::for_entries(vector, indices, count,
                                    [values](std::size_t k, auto &&entry)
                                    { entry += static_cast<Number>(values[k]); });
            }),
        finish(
            [&vector]
            {
              // Trilinos and PETSc hand out proxies, and collect what is added to them.
              if constexpr (!std::is_reference_v<decltype(vector(0))>)
                vector.compress(dealii::VectorOperation::add);
              else if (vector.has_ghost_elements())
                update_ghosts(vector, 0);
            })
  {
  }

  Index size;
  std::function<void(const Index *, std::size_t, const double *)> add;
  std::function<void()> finish;

private:
  template <typename Vector>
  static auto update_ghosts(Vector &vector, int) -> decltype(vector.update_ghost_values())
  {
    vector.update_ghost_values();
  }

  template <typename Vector>
  static void update_ghosts(Vector &, long)
  {
  }
};

/// A matrix that is added to.
struct OutputMatrix
{
  using Indices = std::vector<dealii::types::global_dof_index>;

  template <typename Matrix, typename = typename Matrix::value_type>
  OutputMatrix(Matrix &matrix)
      : size(matrix.m()), add([&matrix](const Indices &rows, const Indices &columns,
                                        const dealii::FullMatrix<double> &block)
                              { matrix.add(rows, columns, block, true); }),
        finish([&matrix] { matrix.compress(dealii::VectorOperation::add); })
  {
  }

  dealii::types::global_dof_index size;
  std::function<void(const Indices &, const Indices &, const dealii::FullMatrix<double> &)> add;
  std::function<void()> finish;
};
} // namespace anechoic
