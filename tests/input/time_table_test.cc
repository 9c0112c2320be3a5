#include "simulation.h"

#include "input/time_table.h"

#include <gmock/gmock.h>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

TimeTable table_of(const std::string &content)
{
  return {write_scratch_file("record.csv", content), {"key"}};
}

TEST(TimeTable, ReadsCommonDialects)
{
  for (const char *content :
       {"time,p\n0,1\n0.5,2.5\n2,-1\n", "0, 1\r\n0.5, 2.5\r\n\r\n2, -1", "0\t1\n0,5\t2,5\n2\t-1",
        "Gauge 3\nt;p\n0;1\n0,5;2,5\n;\n2;-1\n", "# t p\n  0  1\n 5d-1 2.5\n 2 -1e0",
        "\"t\",\"p\"\n\"0\",\"1\"\n\"0.5\",\"2.5\"\n\"2\",\"-1\"\n"})
  {
    const TimeTable table = table_of(content);
    EXPECT_DOUBLE_EQ(table(0.25), 1.75) << content;
    EXPECT_DOUBLE_EQ(table(2), -1) << content;
  }
}

TEST(TimeTable, RefusesWhatItCannotRead)
{
  const auto mistake = [](const char *content) { return refusal([&] { table_of(content); }); };
  EXPECT_THAT(mistake("0,1\n1,x\n"), HasSubstr("record.csv:2: cannot read"));
  EXPECT_THAT(mistake("0,0,1,5\n1,0,2,5\n"), HasSubstr("record.csv:1: cannot read"));
  EXPECT_THAT(mistake("0,1\n1,2\n1,3\n"),
              HasSubstr("record.csv:3: the time 1 does not come after"));
  EXPECT_THAT(mistake("p,Time [s]\n0,0\n1,2"), HasSubstr("second column"));
  EXPECT_THAT(mistake("time,p\n"), HasSubstr("fewer than two rows"));
  EXPECT_THAT(refusal([] { table_of("0,1\n1,2").require_range(0, 2); }),
              HasSubstr("lower End time"));
}
} // namespace
} // namespace anechoic::testing
