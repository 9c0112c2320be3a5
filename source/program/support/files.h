#pragma once

#include "support/errors.h"

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

/// @file
/// Writing files. A failure, such as a full disk, throws an Error.

namespace anechoic
{
Error write_error(const std::filesystem::path &path, const std::string &cause);

void create_folder(const std::filesystem::path &folder);

/// Keeps a second run out of a folder, on file systems that have locks.
class FolderLock
{
public:
  /// Throws an input error if one is there already.
  explicit FolderLock(const std::filesystem::path &folder);
  ~FolderLock();
  FolderLock(const FolderLock &) = delete;
  FolderLock &operator=(const FolderLock &) = delete;

private:
  int descriptor;
};

/// Where a file is written before it is put in place.
std::filesystem::path draft_of(const std::filesystem::path &file);
void put_in_place(const std::filesystem::path &draft, const std::filesystem::path &file);

/// So that it outlasts a loss of power.
void force_to_disk(const std::filesystem::path &file);

/// If it exists.
void remove_file(const std::filesystem::path &file);

/// Readers see the old file or the whole new one, never a part.
void replace_file(const std::filesystem::path &file,
                  const std::function<void(std::ostream &)> &write);
void replace_file(const std::filesystem::path &file, const std::string &text);

/// Flushes @p stream, which writes to @p file, and makes sure that all went well.
void require_written(std::ostream &stream, const std::filesystem::path &file);
} // namespace anechoic
