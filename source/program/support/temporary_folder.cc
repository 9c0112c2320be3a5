#include "support/temporary_folder.h"

#include "support/errors.h"

#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace anechoic
{
namespace
{
std::string create_unique_folder()
{
  std::error_code ignored;
  std::string name = (std::filesystem::temp_directory_path(ignored) / "anechoic-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr)
    throw Error(ExitStatus::system_failure,
                fmt::format("cannot create '{}': {}. Set TMPDIR to a folder that you can write.",
                            name, std::strerror(errno)));
  return name;
}
} // namespace

TemporaryFolder::TemporaryFolder() : path(create_unique_folder()) {}

TemporaryFolder::~TemporaryFolder()
{
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}
} // namespace anechoic
