#include "simulation.h"

#include "input/incoming_record.h"
#include "input/time_table.h"

#include <gmock/gmock.h>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

TimeTable table_of(const std::string &content)
{
  return {write_scratch_file("record.csv", content), {"key"}, {1}};
}

TEST(TimeTable, ReadsCommonDialects)
{
  for (const char *content :
       {"time,p\n0,1\n0.5,2.5\n2,-1\n", "0, 1\r\n0.5, 2.5\r\n\r\n2, -1", "0\t1\n0,5\t2,5\n2\t-1",
        "t\t\tp\n0\t\t1\n0.5\t\t2.5\n2\t\t-1", "30 s of data\ntime 1\n0 1\n.5 2.5\n2 -1",
        "t,p\ns,Pa\n0,1\n0.5,2.5\n2,-1", "Gauge 3\nt;p\n0;1\n0,5;2,5\n;\n2;-1\n",
        "# t p\n  0  1\n 5d-1 2.5\n 2 -1e0",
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
  EXPECT_THAT(mistake("p,Time [s]\n0,0\n1,2"), HasSubstr("in column 2"));
  for (const char *content : {"0,n/a\n1,2\n2,3", "O.0 1\n1 2\n2 3", "t,p\n#DIV/0!,1\n1,2\n2,3",
                              "t,p\nabout 0,1\n1,2\n2,3", "(1),1\n1,2\n2,3", "0,1,calm\n1,2,windy",
                              "t,p\nNaN,1\n1,2\n2,3"})
    EXPECT_THAT(mistake(content), HasSubstr("cannot read"));
  for (const char *content : {"0\t10.5\n1\t1,200", "0\t950\n1\t1,200"})
    EXPECT_THAT(mistake(content), HasSubstr("record.csv:2: the comma here"));
  EXPECT_THAT(mistake("t\ta\tb\n0\t1\t\n1\t\t5"), HasSubstr("record.csv:3: two tabs"));
  EXPECT_THAT(mistake("time,p\n"), HasSubstr("fewer than two rows"));
  EXPECT_THAT(refusal([] { table_of("0,1\n1,2").require_range(0, 2); }),
              HasSubstr("lower End time"));
}

TEST(IncomingRecord, TakesAnyColumnStartAndLevelAndSaysWhatItAssumes)
{
  const auto with = [](const std::string &content, const Keys &keys)
  {
    return Keys{"Dimension = 1"} + far_field({"Faces = rest"}) +
           boundary("in", keys + Keys{"Faces = xmin",
                                      "Incoming file = " +
                                          write_scratch_file("gauges.txt", content).string()});
  };
  const std::string gauges =
      "\tRun 3\n2 s of data\nTime  G4  G5\n\n265 0 0.8\n266 1 0.81\n267 0 0.83\n";
  for (const char *column : {"g5", "3"})
  {
    const Simulation simulation(with(gauges, {std::string("Incoming column = ") + column,
                                              "Incoming start = 265.5", "Incoming level = 0.8"}));
    EXPECT_TRUE(simulation.warnings.texts().empty());
    EXPECT_NEAR(incoming_record(simulation.settings.boundaries[1], simulation.settings)(1), 0.02,
                1e-12);
  }
  EXPECT_THAT(refusal(with(gauges, {})), HasSubstr("Set Incoming start = 265"));
  EXPECT_THAT(warnings(with(gauges, {}) + Keys{"End time = 267"}),
              HasSubstr("held at its first value"));
  EXPECT_THAT(warnings(with(gauges, {"Incoming start = 265"})),
              HasSubstr("the first, G4, is taken"));
  EXPECT_THAT(warnings(with(gauges, {"Incoming start = 265", "Incoming column = G5"})),
              HasSubstr("set Incoming level"));
  EXPECT_THAT(refusal(with(gauges, {"Incoming column = G6"})), HasSubstr("one of G4, G5"));
  EXPECT_THAT(refusal(with(gauges, {"Incoming start = 266.5"})), HasSubstr("Extend the record"));
  EXPECT_THAT(refusal(with("0,0,1,5\n1,0,2,5\n", {})), HasSubstr("decimal ones"));
}
} // namespace
} // namespace anechoic::testing
