#include "support/files.h"

#include "support/errors.h"

#include <fmt/format.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace anechoic
{
Error write_error(const std::filesystem::path &path, const std::string &cause)
{
  return {ExitStatus::system_failure,
          fmt::format("cannot write '{}': {}. Make room, or choose another folder with --output.",
                      path.string(), cause)};
}

void create_folder(const std::filesystem::path &folder)
{
  std::error_code failure;
  std::filesystem::create_directories(folder, failure);
  if (failure)
    throw write_error(folder, failure.message());
}

FolderLock::FolderLock(const std::filesystem::path &folder)
    : descriptor(open(folder.c_str(), O_RDONLY | O_CLOEXEC))
{
  if (flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
    return;
  close(descriptor);
  throw input_error(
      {folder.string()},
      "another run is writing here. Wait for it, or choose another folder with --output.");
}

FolderLock::~FolderLock()
{
  close(descriptor);
}

std::filesystem::path draft_of(const std::filesystem::path &file)
{
  return file.string() + ".part";
}

void put_in_place(const std::filesystem::path &draft, const std::filesystem::path &file)
{
  std::error_code failure;
  std::filesystem::rename(draft, file, failure);
  if (failure)
    throw write_error(file, failure.message());
}

void force_to_disk(const std::filesystem::path &file)
{
  const int descriptor = open(file.c_str(), O_WRONLY);
  // Not every file system can do it.
  const bool has_failed = descriptor < 0 || (fsync(descriptor) != 0 && errno != EINVAL);
  const std::string cause = std::strerror(errno);
  close(descriptor);
  if (has_failed)
    throw write_error(file, cause);
}

void remove_file(const std::filesystem::path &file)
{
  std::error_code failure;
  std::filesystem::remove(file, failure);
  if (failure)
    throw write_error(file, failure.message());
}

void require_written(std::ostream &stream, const std::filesystem::path &file)
{
  if (!stream.flush())
    throw write_error(file, std::strerror(errno));
}

void replace_file(const std::filesystem::path &file,
                  const std::function<void(std::ostream &)> &write)
{
  const std::filesystem::path draft = draft_of(file);
  std::ofstream stream(draft, std::ios::binary);
  require_written(stream, file);
  std::error_code failure;
  try
  {
    write(stream);
    stream.close();
    require_written(stream, file);
  }
  catch (...)
  {
    // deal.II's writers throw exceptions of their own when the stream fails.
    const std::string cause = std::strerror(errno);
    std::filesystem::remove(draft, failure);
    if (!stream)
      throw write_error(file, cause);
    throw;
  }
  put_in_place(draft, file);
}

void replace_file(const std::filesystem::path &file, const std::string &text)
{
  replace_file(file, [&](std::ostream &stream) { stream << text; });
}
} // namespace anechoic
