#include "fuzzer.h"

#include "output/checkpoint/checkpoint_file.h"
#include "support/mpi_session.h"

#include <fstream>
#include <sstream>

namespace anechoic::testing
{
namespace
{
void transfer_state(StateArchive &archive)
{
  std::int64_t count = 7;
  std::vector<double> values{1, 2, 3};
  archive.common([&](Record &record) { record(count); });
  archive.cells({4, 9}, [&](std::size_t, Record &record) { record(values); });
}

std::string sound_checkpoint(const Communicator &communicator)
{
  Manifest manifest;
  manifest.asked_keys = {{"End time", "1"}};
  manifest.tables = {{"probes.csv", {10, 20}}};
  manifest.frames = {{0.5, "solution-1.vtu"}};
  const std::filesystem::path file = file_with("");
  write_checkpoint(file, manifest, transfer_state, communicator);
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  return bytes.str();
}
} // namespace

/// The input is a list of changes to a sound file: two bytes of position, and the new byte. The
/// checksums are then put right, or they would hide the rest of the reader.
void fuzz(const std::string &input)
{
  static const MpiSession session;
  const Communicator communicator;
  static const std::string sound = sound_checkpoint(communicator);
  const std::size_t manifest_end = sound.size() - sizeof(Checksum);
  Checksum checksum;
  sound.copy(reinterpret_cast<char *>(&checksum), sizeof(checksum), manifest_end);
  const std::size_t manifest_length = checksum.length;

  std::string bytes = sound;
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(input[i]); };
  for (std::size_t i = 0; i + 2 < input.size(); i += 3)
    bytes[(256 * byte(i) + byte(i + 1)) % bytes.size()] = input[i + 2];
  if (bytes.substr(manifest_end) == sound.substr(manifest_end))
  {
    checksum = {};
    checksum.add(bytes.substr(manifest_end - manifest_length, manifest_length));
    bytes.replace(manifest_end, sizeof(checksum), reinterpret_cast<const char *>(&checksum),
                  sizeof(checksum));
  }

  const std::filesystem::path file = file_with(bytes);
  Manifest manifest = read_manifest(file, communicator);
  for (std::vector<Block> &section : manifest.sections)
    for (Block &block : section)
      block.checksum.crc = checksum_of(file, block.offset, block.checksum.length).crc;
  load_state(file, manifest, transfer_state, communicator);
}
} // namespace anechoic::testing
