#include "fuzzer.h"

#include "input/case_reader.h"
#include "input/parameter_writer.h"

namespace anechoic::testing
{
void fuzz(const std::string &input)
{
  Warnings warnings;
  // The default folder alone is not relative to the file.
  const std::string written =
      parameter_file_text(read_case(file_with(input), {"Output/Directory = /results"}, warnings));
  try
  {
    require(parameter_file_text(read_case(file_with(written), {}, warnings)) == written,
            "a written case reads back unchanged");
  }
  catch (const Error &refusal)
  {
    require(false, std::string("a written case is accepted: ") + refusal.what());
  }
}
} // namespace anechoic::testing
