#pragma once

#include "solvers/collocation/cells/pack.h"

#include <array>
#include <cstdint>

namespace anechoic::collocation
{
/// Where the values on one face are in a vector, counted in doubles. The strides take up any
/// difference in orientation between two cells.
struct Trace
{
  std::int64_t start = 0;
  std::int16_t stride_i = 0;
  std::int16_t stride_j = 0;
  std::int16_t stride_field = 0;

  std::int64_t at(int field, int i, int j) const
  {
    return start + (field * stride_field + i * stride_i + j * stride_j);
  }
};

/// The states outside one face of each cell of a batch.
struct FaceLink
{
  std::array<Trace, n_lanes> lanes;
  /// Whether the lanes' values already lie side by side as Packs.
  bool packed = false;

  void detect_packing()
  {
    packed = lanes[0].start % n_lanes == 0 && lanes[0].stride_i % n_lanes == 0 &&
             lanes[0].stride_j % n_lanes == 0 && lanes[0].stride_field % n_lanes == 0;
    for (int lane = 1; lane < n_lanes; ++lane)
      packed = packed && lanes[lane].start == lanes[0].start + lane &&
               lanes[lane].stride_i == lanes[0].stride_i &&
               lanes[lane].stride_j == lanes[0].stride_j &&
               lanes[lane].stride_field == lanes[0].stride_field;
  }
};

/// Reads the fields of a FaceLink whose bits are set in @p fields, on a face of n nodes each way.
template <int dim, int n, unsigned int fields = ~0U>
class OutsideValues
{
public:
  OutsideValues(const FaceLink &link, const Pack *vector)
  {
    if (link.packed)
    {
      const Trace &trace = link.lanes[0];
      data = vector + trace.start / n_lanes;
      stride_i = trace.stride_i / n_lanes;
      stride_j = trace.stride_j / n_lanes;
      stride_field = trace.stride_field / n_lanes;
    }
    else
      gather(link, reinterpret_cast<const double *>(vector));
  }

  /// At node i + n j of the face; zero in the fields that are not read.
  SmallVector<dim + 1, Pack> operator()(int i, int j) const
  {
    SmallVector<dim + 1, Pack> q;
    for (int field = 0; field <= dim; ++field)
      if (fields >> field & 1U)
        q[field] = data[field * stride_field + i * stride_i + j * stride_j];
    return q;
  }

  static constexpr int n_i = dim > 1 ? n : 1;
  static constexpr int n_j = dim > 2 ? n : 1;

private:
  __attribute__((noinline)) void gather(const FaceLink &link, const double *vector)
  {
    auto *const target = reinterpret_cast<double *>(buffer.data());
    for (int lane = 0; lane < n_lanes; ++lane)
    {
      const Trace trace = link.lanes[lane];
      for (int field = 0; field <= dim; ++field)
        for (int j = 0; j < n_j && (fields >> field & 1U); ++j)
          for (int i = 0; i < n_i; ++i)
            target[((field * n_j + j) * n_i + i) * n_lanes + lane] = vector[trace.at(field, i, j)];
    }
  }

  std::array<Pack, (dim + 1) * n_i * n_j> buffer;
  const Pack *data = buffer.data();
  int stride_i = 1;
  int stride_j = n_i;
  int stride_field = n_i * n_j;
};
} // namespace anechoic::collocation
