#pragma once

#include <filesystem>

namespace anechoic
{
/// A new, private folder that is removed with this object.
class TemporaryFolder
{
public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder &) = delete;
  TemporaryFolder &operator=(const TemporaryFolder &) = delete;

  const std::filesystem::path path;
};
} // namespace anechoic
