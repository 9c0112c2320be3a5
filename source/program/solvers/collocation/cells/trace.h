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

  /// Whether it runs along one lane of a batch.
  bool is_in_packs() const
  {
    return stride_i % n_lanes == 0 && stride_j % n_lanes == 0 && stride_field % n_lanes == 0;
  }

  bool shares_packs_with(const Trace &other) const
  {
    return is_in_packs() && start / n_lanes == other.start / n_lanes &&
           stride_i == other.stride_i && stride_j == other.stride_j &&
           stride_field == other.stride_field;
  }
};

/// The states outside one face of each cell of a batch.
struct FaceLink
{
  using Bytes = std::uint8_t __attribute__((vector_size(n_lanes)));

  std::array<Trace, n_lanes> lanes;
  /// For each lane: the first one that reads from the same Packs, and its own place in those.
  Bytes leaders{};
  Bytes places{};
  /// Bit l is set if lane l is such a first one.
  std::uint8_t leading_lanes = 0;
  /// Whether the lanes' values already lie side by side as Packs.
  bool packed = false;

  /// The link to the fields from @p first on.
  FaceLink from_field(int first) const
  {
    FaceLink later = *this;
    for (Trace &trace : later.lanes)
      trace.start = trace.at(first, 0, 0);
    return later;
  }

  /// Call this once the lanes are set.
  void group_lanes()
  {
    packed = true;
    for (int lane = 0; lane < n_lanes; ++lane)
    {
      int leader = 0;
      while (leader < lane && !lanes[lane].shares_packs_with(lanes[leader]))
        ++leader;
      leaders[lane] = static_cast<std::uint8_t>(leader);
      places[lane] = static_cast<std::uint8_t>(lanes[lane].start % n_lanes);
      leading_lanes |= 1U << leader;
      packed = packed && leader == 0 && places[lane] == lane;
    }
  }
};

/// Reads the fields of a FaceLink whose bits are set in @p fields, on a face of n nodes each way.
template <int dim, int n, int n_fields = dim + 1, unsigned int fields = ~0U>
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
      gather(link, vector);
  }

  /// At node i + n j of the face; zero in the fields that are not read.
  SmallVector<n_fields, Pack> operator()(int i, int j) const
  {
    SmallVector<n_fields, Pack> q;
    for (int field = 0; field < n_fields; ++field)
      if (fields >> field & 1U)
        q[field] = value(field, i, j);
    return q;
  }

  const Pack &value(int field, int i, int j) const
  {
    return data[field * stride_field + i * stride_i + j * stride_j];
  }

  static constexpr int n_i = dim > 1 ? n : 1;
  static constexpr int n_j = dim > 2 ? n : 1;

private:
  __attribute__((noinline)) void gather(const FaceLink &link, const Pack *vector)
  {
    const auto leaders = __builtin_convertvector(link.leaders, Lanes);
    const auto places = __builtin_convertvector(link.places, Lanes);
    read_packs(link.lanes[0], vector, places,
               [](Pack &target, const Pack &value) { target = value; });
    for (unsigned int rest = link.leading_lanes & ~1U; rest != 0; rest &= rest - 1)
    {
      const int leader = __builtin_ctz(rest);
      read_packs(link.lanes[leader], vector, places,
                 [is_led = leaders == leader](Pack &target, const Pack &value)
                 { target = is_led ? value : target; });
    }
  }

  template <typename Store>
  void read_packs(const Trace trace, const Pack *vector, const Lanes &places, const Store &store)
  {
    const auto for_each_value = [&](const auto &value_at)
    {
      for (int field = 0; field < n_fields; ++field)
        for (int j = 0; j < n_j && (fields >> field & 1U); ++j)
          for (int i = 0; i < n_i; ++i)
            store(buffer[(field * n_j + j) * n_i + i],
                  value_at(field * trace.stride_field + i * trace.stride_i + j * trace.stride_j));
    };
    const auto *const values = reinterpret_cast<const double *>(vector);
    if (trace.is_in_packs())
      for_each_value([&, first = values + (trace.start & -n_lanes)](int offset)
                     { return permuted(*reinterpret_cast<const Pack *>(first + offset), places); });
    else
      for_each_value([&](int offset) { return values[trace.start + offset] - Pack{}; });
  }

  std::array<Pack, n_fields * n_i * n_j> buffer;
  const Pack *data = buffer.data();
  int stride_i = 1;
  int stride_j = n_i;
  int stride_field = n_i * n_j;
};
} // namespace anechoic::collocation
