#include "output/checkpoint/manifest.h"
#include "support/errors.h"

#include <gtest/gtest.h>

namespace anechoic
{
namespace
{
TEST(Manifest, RefusesAFloatInPlaceOfACount)
{
  constexpr std::int64_t count = 0x6162636465666768; // spells abcdefgh
  std::vector<Manifest> manifests(3);
  manifests[0].steps = count;
  manifests[1].tables["probes.csv"].length = count;
  manifests[2].sections = {{Block{count, {}, 0, 0}}};
  for (const Manifest &manifest : manifests)
  {
    std::string bytes = encode(manifest);
    EXPECT_EQ(encode(decode_manifest(bytes)), bytes);
    bytes.at(bytes.find("abcdefgh") - 1) = '\xfb'; // CBOR's tag of a double
    EXPECT_THROW(decode_manifest(bytes), BadValue);
  }
}
} // namespace
} // namespace anechoic
