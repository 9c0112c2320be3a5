#include "fuzzer.h"

#include "support/errors.h"
#include "support/temporary_folder.h"

#include <cstdint>
#include <fstream>

namespace anechoic::testing
{
std::filesystem::path file_with(const std::string &content)
{
  static const TemporaryFolder folder;
  std::filesystem::path file = folder.path / "input";
  // Some file systems write a truncated file through to the disk.
  std::filesystem::remove(file);
  std::ofstream(file, std::ios::binary) << content;
  return file;
}

void require(bool holds, const std::string &claim)
{
  if (!holds)
    throw std::logic_error("it is not true that " + claim);
}
} // namespace anechoic::testing

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
  try
  {
    anechoic::testing::fuzz({data, data + size});
  }
  catch (const anechoic::Error &refusal)
  {
    anechoic::testing::require(refusal.status == anechoic::ExitStatus::bad_input,
                               "bad input is the only cause of an error");
  }
  return 0;
}
