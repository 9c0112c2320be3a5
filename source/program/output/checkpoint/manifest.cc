#include "output/checkpoint/manifest.h"

#include "support/errors.h"

#include <nlohmann/json.hpp>

namespace anechoic
{
// The names of these members are part of the format.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Checksum, length, crc)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Block, offset, checksum, least_id, largest_id)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FilmFrame, time, energy, limit, content)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FilmReel, frames, spacing, next_time, peak_energy)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Manifest, asked_keys, resolved_keys, time, end_time, steps,
                                   stepping_seconds, output_seconds, total_seconds, late_warnings,
                                   tables, frames, snapshots, last_snapshot_time, film, sections)

std::string encode(const Manifest &manifest)
{
  std::string bytes;
  nlohmann::json::to_cbor(manifest, bytes);
  return bytes;
}

Manifest decode_manifest(const std::string &bytes)
{
  try
  {
    nlohmann::json contents = nlohmann::json::from_cbor(bytes);
    contents.emplace("film", FilmReel());
    // get() would cast a float to an integer, even one that does not fit.
    for (const char *integers : {"steps", "tables", "sections"})
      for (const nlohmann::json &leaf : contents.at(integers).flatten())
        if (leaf.is_number_float())
          throw BadValue("its table of contents has a count that is not an integer");
    return contents.get<Manifest>();
  }
  catch (const nlohmann::json::exception &)
  {
    throw BadValue("its table of contents cannot be read");
  }
}
} // namespace anechoic
