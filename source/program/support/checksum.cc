#include "support/checksum.h"

#include <zlib.h>

#include <algorithm>
#include <fstream>
#include <string>

namespace anechoic
{
void Checksum::add(std::string_view bytes)
{
  if (!bytes.empty())
    crc = crc32_z(crc, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
  length += bytes.size();
}

Checksum checksum_of(const std::filesystem::path &file, std::uint64_t offset, std::uint64_t length)
{
  std::ifstream stream(file, std::ios::binary);
  stream.seekg(static_cast<std::streamoff>(offset));
  std::string chunk(1 << 20, '\0');
  Checksum sum;
  while (stream && sum.length < length)
  {
    stream.read(chunk.data(), static_cast<std::streamsize>(
                                  std::min<std::uint64_t>(chunk.size(), length - sum.length)));
    sum.add({chunk.data(), static_cast<std::size_t>(stream.gcount())});
  }
  return sum;
}
} // namespace anechoic
