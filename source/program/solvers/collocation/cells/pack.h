#pragma once

#include <anechoic/equations/small_vector.h>

#include <cmath>

namespace anechoic::collocation
{
#if defined(__AVX512F__)
constexpr int n_lanes = 8;
#elif defined(__AVX__)
constexpr int n_lanes = 4;
#else
constexpr int n_lanes = 2;
#endif

/// One value from each cell of a batch. dealii::VectorizedArray is only as wide as deal.II was
/// built for, which in distributions' packages can be a single lane.
using Pack = double __attribute__((vector_size(n_lanes * sizeof(double))));

/// A whole number for each lane.
using Lanes = decltype(Pack{} < Pack{});

/// Lane i of the result is lane from[i] of @p x.
inline Pack permuted(const Pack &x, const Lanes &from)
{
#ifdef __clang__
  Pack result{};
  for (int lane = 0; lane < n_lanes; ++lane)
    result[lane] = x[from[lane]];
  return result;
#else
  return __builtin_shuffle(x, from);
#endif
}

inline Pack square_root(Pack x)
{
  for (int lane = 0; lane < n_lanes; ++lane)
    x[lane] = std::sqrt(x[lane]);
  return x;
}

inline Pack larger(const Pack &a, const Pack &b)
{
  return a > b ? a : b;
}

inline Pack smaller(const Pack &a, const Pack &b)
{
  return a < b ? a : b;
}

inline Pack absolute(const Pack &x)
{
  return larger(x, -x);
}

inline bool any_positive(const Pack &x)
{
  double largest = x[0];
  for (int lane = 1; lane < n_lanes; ++lane)
    largest = x[lane] > largest ? x[lane] : largest;
  return largest > 0;
}

/// Entry i comes from first[i * stride].
template <int size>
SmallVector<size, Pack> load(const Pack *first, int stride)
{
  SmallVector<size, Pack> values;
  for (int i = 0; i < size; ++i)
    values[i] = first[i * stride];
  return values;
}

template <int size>
void add_to(Pack *first, int stride, const SmallVector<size, Pack> &values)
{
  for (int i = 0; i < size; ++i)
    first[i * stride] += values[i];
}

template <int size>
void set_lane(SmallVector<size, Pack> &packed, int lane, const SmallVector<size> &values)
{
  for (int i = 0; i < size; ++i)
    packed[i][lane] = values[i];
}
} // namespace anechoic::collocation
