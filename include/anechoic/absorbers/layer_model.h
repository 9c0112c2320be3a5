#pragma once

namespace anechoic
{
enum class LayerModel
{
  pml,
  alhc,
  al2,
  incoming,
  /// The published condition spread over a slab: `incoming`, and the modes of speed zero too. It
  /// reflects up to 2.6 times as much, so use it only to compare.
  incoming_and_neutral
};
} // namespace anechoic
