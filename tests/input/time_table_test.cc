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

/// Each holds the values 1, 3 and 2 at the times 0, 60 and 180.
TEST(TimeTable, FindsItsTimeByTheHeaderOrTheDates)
{
  const char *const buoy = "#YY MM DD hh mm ss HEIGHT\n#yr mo dy hr mn s m\n"
                           "2011 03 11 05 02 00 2\n2011 03 11 05 00 00 3\n2011 03 11 04 59 00 1";
  for (const char *content :
       {"p,Time [s]\n1,0\n3,60\n2,180", ",time,pressure\n0,0,1\n1,60,3\n2,180,2",
        "\"\",\"s\",\"p\"\n\"1\",0,1\n\"2\",60,3\n\"3\",180,2", "time p\n1 0 1\n2 60 3\n3 180 2",
        "# level time\n1 0\n3 60\n2 180",
        "when,level\n2020-02-28 23:59,1\n2020-02-29 00:00,3\n2020-02-29 00:02,2",
        "2019-12-31T23:59:00Z 1\n2020-01-01T01:00:00+01:00 3\n2020-01-01T00:02:00Z 2",
        "date time level\n31.01.2020 23:59 1\n01.02.2020 00:00 3\n01.02.2020 00:02 2",
        "DATE,TIME,1MIN\n03/11/2011,23:59,1\n03/12/2011,00:00,3\n03/12/2011,00:02,2",
        "11/03/2011 11:59 PM;1;ok\n12/03/2011 12:00 AM;3;ok\n12/03/2011 12:02 AM;2;doubtful", buoy,
        "t,p,remark\n0,1,ok\n60,3,doubtful\n180,2,", "t,p\n,-\n0,1\n60,3\n180,2",
        "time,p\nUTC,m\n2020-01-01T00:00:00Z,1\n2020-01-01T00:01:00Z,3\n2020-01-01T00:03:00Z,2",
        "23:59:00,1\n00:00:00,3\n00:02:00,2"})
  {
    const TimeTable table = table_of(content);
    EXPECT_THAT(table.row_times(), ::testing::ElementsAre(0, 60, 180)) << content;
    EXPECT_THAT(table.signals[0].values, ::testing::ElementsAre(1, 3, 2)) << content;
  }
}

TEST(TimeTable, NamesGapsAndNeverTakesThemAsData)
{
  for (const std::string mark :
       {"9999.000", "-9999", "99.99", "-32767", "9.96921e36", "NaN", "-", "", "#N/A"})
  {
    const TimeTable table = table_of("t,p\n0,1\n1,2\n2," + mark + "\n4,5\n");
    EXPECT_DOUBLE_EQ(table(2), 3) << mark;
    ASSERT_EQ(table.signals[0].gaps.size(), 1U) << mark;
    EXPECT_THAT(table.signals[0].gaps[0].place.text, HasSubstr("record.csv:4"));
  }
  EXPECT_DOUBLE_EQ(table_of("0,100.01\n1,99.99\n2,100.02\n")(1), 99.99);
  EXPECT_DOUBLE_EQ(table_of("0,-900\n1,999\n2,800\n")(1), 999);
}

TEST(TimeTable, RefusesWhatItCannotRead)
{
  const auto mistake = [](const char *content) { return refusal([&] { table_of(content); }); };
  EXPECT_THAT(mistake("0,1\n1,x\n"), HasSubstr("record.csv:2: cannot read"));
  EXPECT_THAT(mistake("0,0,1,5\n1,0,2,5\n"), HasSubstr("record.csv:1: cannot read"));
  EXPECT_THAT(mistake("0,1\n1,2\n1,3\n"),
              HasSubstr("record.csv:3: the time 1 does not come after"));

  for (const char *content :
       {"O.0 1\n1 2\n2 3", "t,p\n#DIV/0!,1\n1,2\n2,3", "t,p\nabout 0,1\n1,2\n2,3",
        "(1),1\n1,2\n2,3", "0,1,calm\n1,2,windy\n2,3,4", "t,p\nNaN,1\n1,2\n2,3"})
    EXPECT_THAT(mistake(content), HasSubstr("cannot read"));
  for (const char *content : {"0\t10.5\n1\t1,200", "0\t950\n1\t1,200"})
    EXPECT_THAT(mistake(content), HasSubstr("record.csv:2: the comma here"));
  EXPECT_THAT(mistake("0\t1\t\n1\t\t5"), HasSubstr("record.csv:2: two tabs"));
  EXPECT_THAT(mistake("01/02/2024,1\n02/03/2024,2"), HasSubstr("the day or the month first"));
  EXPECT_THAT(mistake("2020 1 1 5\n2020 1 2 6"), HasSubstr("name them in a header"));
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

  const auto value = [&](const std::string &content, const Keys &keys, double time)
  {
    const Simulation simulation(with(content, keys));
    return incoming_record(simulation.settings.boundaries[1], simulation.settings)(time);
  };
  EXPECT_EQ(value(",time,pressure\n0,0,0\n1,2,8\n", {"Incoming column = 3"}, 1), 4);
  EXPECT_EQ(value("0 0\n8 2\n", {"Incoming time column = 2", "Incoming scale = 0.5"}, 1), 2);
  const std::string dated = "2020-01-01 00:00 7\n2020-01-01 00:01 7\n2020-01-01 00:02 13\n";
  EXPECT_DOUBLE_EQ(value(dated, {"Incoming start = 2020-01-01 00:01", "Incoming level = 7"}, 10),
                   1);
  EXPECT_THAT(refusal(with(dated, {"Incoming start = 2020-01-02"})),
              HasSubstr("covers 2020-01-01 00:00:00"));
  EXPECT_THAT(refusal(with("0 0\n8 2\n", {"Incoming start = 2020-01-02"})), HasSubstr("has none"));
  EXPECT_THAT(warnings(with("time (h),p\n0,0\n2,8\n", {})), HasSubstr("Set Incoming time scale"));
  EXPECT_EQ(value("time (h),p\n0,0\n2,8\n", {"Incoming time scale = 3600"}, 1800), 2);

  const std::string gap = "0 0\n0.5 9999\n1 2\n2 -1\n";
  EXPECT_THAT(warnings(with(gap, {})), HasSubstr("gauges.txt:2: 9999 marks a gap"));
  EXPECT_EQ(value(gap, {}, 0.5), 1);
  EXPECT_EQ(value(gap, {"Missing value = none"}, 0.5), 9999);
  EXPECT_THAT(refusal(with(gap, {"Missing value = 2, -1"})), HasSubstr("at an end of the record"));
}
} // namespace
} // namespace anechoic::testing
