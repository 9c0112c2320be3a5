#include "commands/schedule.h"

#include <gmock/gmock.h>

namespace anechoic
{
namespace
{
using ::testing::DoubleEq;
using ::testing::ElementsAre;
using ::testing::Pointwise;

struct Stops
{
  Stops(double end_time, std::optional<double> time_step, std::optional<double> probe_interval,
        std::optional<double> field_interval, double stable_step = 0.0123)
  {
    Case settings;
    settings.end_time = end_time;
    settings.discretization.time_step = time_step;
    settings.output.probe_interval = probe_interval;
    settings.output.field_interval = field_interval;
    SolverFacts facts;
    facts.automatic_time_step = stable_step;
    Warnings unused;
    resolve_times(settings, facts, unused);
    for (Schedule schedule(settings); !schedule.is_finished();)
    {
      const Schedule::Stop stop = schedule.next();
      if (stop.steps > 0)
        longest_step = std::max(longest_step, (stop.time - end) / static_cast<double>(stop.steps));
      end = stop.time;
      steps += stop.steps;
      if (stop.records_probes)
        probe_times.push_back(stop.time);
      if (stop.records_fields)
        field_times.push_back(stop.time);
    }
  }

  double end = 0;
  double longest_step = 0;
  std::int64_t steps = 0;
  std::vector<double> probe_times;
  std::vector<double> field_times;
};

TEST(Schedule, StopsAtEveryMultipleAndEndsOnTime)
{
  const Stops plan(1, {}, 0.3, 0.45);
  EXPECT_THAT(plan.probe_times, Pointwise(DoubleEq(), {0., 0.3, 0.6, 0.9}));
  EXPECT_THAT(plan.field_times, Pointwise(DoubleEq(), {0., 0.45, 0.9, 1.}));
  EXPECT_EQ(plan.end, 1);
  EXPECT_LE(plan.longest_step, 0.0123);
  EXPECT_EQ(Stops(0.3, {}, 0.1, never).probe_times.size(), 4U);
}

TEST(Schedule, KeepsAGivenStep)
{
  EXPECT_EQ(Stops(10.01, 0.01, {}, {}).steps, 1001);
  EXPECT_EQ(Stops(6, 1. / 160, 0.1, {}).steps, 960);
  EXPECT_EQ(Stops(6, 0.01, never, {}).steps, 600);
}

TEST(Schedule, AutomaticIntervalsCostHardlyAnySteps)
{
  for (const double end_time : {0.001, 0.5, 7., 1234.})
  {
    const Stops plan(end_time, {}, {}, {});
    EXPECT_LE(plan.steps, 1.01 * std::ceil(end_time / 0.0123));
    EXPECT_LE(plan.longest_step, 0.0123 * (1 + 1e-6));
    EXPECT_EQ(plan.probe_times.back(), end_time);
    EXPECT_LE(plan.field_times.size(), 16U);
  }
}

TEST(Schedule, OutputCanBeTurnedOffAndARunCanBeEmpty)
{
  const Stops silent(1, {}, never, never);
  EXPECT_TRUE(silent.probe_times.empty() && silent.field_times.empty());
  const Stops empty(0, {}, {}, {});
  EXPECT_EQ(empty.steps, 0);
  EXPECT_THAT(empty.field_times, ElementsAre(0));
}
} // namespace
} // namespace anechoic
