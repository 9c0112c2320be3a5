#pragma once

#include <deal.II/base/types.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector_operation.h>

#include <functional>
#include <type_traits>
#include <vector>

/// @file
/// Adapters through which the assemblers access vectors and matrices of any type. You do not need
/// to name these classes: wherever one is expected, pass your own Vector, BlockVector, distributed,
/// Trilinos or PETSc object. Only the locally owned entries of a vector are accessed, so it does
/// not need ghost entries.

namespace anechoic
{
namespace internal
{
template <typename Vector, typename = void>
inline constexpr bool has_partitioner = false;

template <typename Vector>
inline constexpr bool
    has_partitioner<Vector, std::void_t<decltype(std::declval<Vector>().get_partitioner())>> = true;

/// Calls visit(k, entry) for each entry of @p vector at the given locally owned @p indices.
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

/// A reference to a vector that an assembler reads.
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

/// A reference to a vector that an assembler adds to.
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
              // Trilinos and PETSc vectors return proxies and buffer additions until compress().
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

/// A reference to a matrix that an assembler adds to.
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
