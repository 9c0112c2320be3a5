#pragma once

#include "support/communicator.h"

#include <filesystem>
#include <fstream>
#include <string_view>

namespace anechoic
{
/// A new file that every rank writes its own parts of. Several ranks go through MPI-IO, which locks
/// where the file system needs it: on NFS, plain writes to one page from two machines lose data.
class SharedFile
{
public:
  /// All ranks call this together, and close() and the destructor too.
  SharedFile(std::filesystem::path path, const Communicator &ranks);
  ~SharedFile();
  SharedFile(const SharedFile &) = delete;
  SharedFile &operator=(const SharedFile &) = delete;

  /// Throws an Error on this rank alone.
  void write_at(std::uint64_t offset, std::string_view bytes);

  /// Afterwards the data are on the disk, and every rank can read them.
  void close();

private:
  void require_success(int status) const;

  std::filesystem::path file;
  Communicator communicator;
  std::ofstream stream; ///< Of a single rank.
  MPI_File handle = MPI_FILE_NULL;
};
} // namespace anechoic
