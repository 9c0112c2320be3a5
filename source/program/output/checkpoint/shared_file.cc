#include "output/checkpoint/shared_file.h"

#include "support/errors.h"
#include "support/files.h"

#include <array>

namespace anechoic
{
SharedFile::SharedFile(std::filesystem::path path, const Communicator &ranks)
    : file(std::move(path)), communicator(ranks)
{
  communicator.on_root(
      [&]
      {
        stream.open(file, std::ios::binary);
        require_written(stream, file);
      });
  if (communicator.size() == 1)
    return;
  stream.close();
  const int status = MPI_File_open(communicator.handle(), std::filesystem::absolute(file).c_str(),
                                   MPI_MODE_WRONLY | MPI_MODE_CREATE, MPI_INFO_NULL, &handle);
  communicator.agree([&] { require_success(status); });
}

SharedFile::~SharedFile()
{
  if (handle != MPI_FILE_NULL)
    MPI_File_close(&handle);
}

void SharedFile::require_success(int status) const
{
  if (status == MPI_SUCCESS)
    return;
  std::array<char, MPI_MAX_ERROR_STRING> cause{};
  int length = 0;
  MPI_Error_string(status, cause.data(), &length);
  throw write_error(file, cause.data());
}

void SharedFile::write_at(std::uint64_t offset, std::string_view bytes)
{
  if (handle == MPI_FILE_NULL)
    return require_written(stream.seekp(static_cast<std::streamoff>(offset)) << bytes, file);
  constexpr std::size_t most_at_once = 1 << 30;
  for (std::size_t done = 0; done < bytes.size(); done += most_at_once)
  {
    const auto count = static_cast<int>(std::min(bytes.size() - done, most_at_once));
    const std::uint64_t position = offset + done;
    MPI_Status status;
    require_success(MPI_File_write_at(handle, static_cast<MPI_Offset>(position), &bytes[done],
                                      count, MPI_BYTE, &status));
    int written = 0;
    MPI_Get_count(&status, MPI_BYTE, &written);
    require_success(written == count ? MPI_SUCCESS : MPI_ERR_NO_SPACE);
  }
}

void SharedFile::close()
{
  stream.close();
  const int status = handle == MPI_FILE_NULL ? MPI_SUCCESS : MPI_File_close(&handle);
  communicator.agree(
      [&]
      {
        require_success(status);
        force_to_disk(file);
      });
}
} // namespace anechoic
