#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace anechoic
{
/// Of a run of bytes.
struct Checksum
{
  std::uint64_t length = 0;
  std::uint64_t crc = 0; ///< CRC-32

  void add(std::string_view bytes);
  bool operator==(const Checksum &other) const
  {
    return length == other.length && crc == other.crc;
  }
};

/// Of as many bytes from @p offset on as can be read, up to @p length.
Checksum checksum_of(const std::filesystem::path &file, std::uint64_t offset = 0,
                     std::uint64_t length = UINT64_MAX);
} // namespace anechoic
