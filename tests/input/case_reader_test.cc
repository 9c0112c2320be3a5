#include "simulation.h"

#include "input/case_reader.h"
#include "input/parameter_writer.h"

#include <gmock/gmock.h>

namespace anechoic::testing
{
namespace
{
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Case read_text(const std::string &content, const Keys &overrides = {})
{
  return request_of(write_scratch_file("my case.prm", content), overrides);
}

std::string mistake_in(const std::string &content)
{
  return refusal([&] { read_text(content); });
}

TEST(CaseReader, ReadsWhatEditorsSave)
{
  const std::string plain = "set End time = 2.5\nsubsection Mesh\n set Cells = 3, 4\nend\n";
  std::string utf16 = "\xFF\xFE";
  for (const char letter : plain)
    utf16 += std::string{letter, '\0'};
  for (const std::string &content :
       {plain, utf16, "\xEF\xBB\xBF" + plain, "# caf\xE9\n" + plain, "\xC2\xA0" + plain,
        std::string(
            "SET end  TIME=25d-1\r\nSubsection mesh\r\n\tset cells = 3,\\\r\n 4 # c\r\nEND")})
  {
    const Case settings = read_text(content);
    EXPECT_EQ(settings.end_time, 2.5);
    EXPECT_THAT(settings.mesh.cells, ElementsAre(3, 4));
  }
}

TEST(CaseReader, LaterSourcesOverrideEarlierOnes)
{
  const auto base = write_scratch_file("base.prm", "set End time = 2\nset Dimension = 3\n"
                                                   "subsection Mesh\nset File = a.msh\nend");
  const Case settings = read_text("include base.prm\nset End time = 3", {"Dimension=1"});
  EXPECT_EQ(settings.end_time, 3);
  EXPECT_EQ(settings.dimension, 1);
  EXPECT_EQ(settings.mesh.file, base.parent_path() / "a.msh");
}

TEST(CaseReader, ReadsFortranExponentsAndMixedEncodings)
{
  const Case settings =
      read_text("# caf\xE9\nsubsection Output\nset Directory = /r\xC3\xA9sum\nend",
                {"Initial state/Pressure = 1d-3*rand() + 2.D2"});
  EXPECT_EQ(settings.output.directory, "/r\xC3\xA9sum");
  EXPECT_EQ(settings.initial_state.pressure, "1e-3*rand() + 2.e2");
}

TEST(CaseReader, WarnsOfWhatWouldPassUnnoticed)
{
  write_scratch_file("later.prm", "set End time = 2");
  const std::vector<std::tuple<std::string, Keys, std::string>> cases{
      {"set End time = 5\ninclude later.prm", {}, "later.prm:1: End time: overrides"},
      {"subsection Relaxation\nsubsection outer\nend\nend",
       {"Relaxation/outr/Rate = 5"},
       "Did you mean 'outer'"},
      {"", {"Medium/Depth scale = -1"}, "Depth scale: is ignored"},
      {"", {"Equations = wave", "Medium/Density = 2"}, "Density: is ignored"},
      {"", {"Equations = wave", "Boundaries/a/Frequency shift = 2"}, "shift: is ignored"},
      {"", {"Equations = free surface", "Boundaries/a/Order = 2"}, "Order: is ignored"},
      {"",
       {"Boundaries/a/Condition = wall", "Boundaries/a/Profile = cubic"},
       "Profile: is ignored"}};
  for (const auto &[content, overrides, warning] : cases)
  {
    Warnings found;
    read_case(write_scratch_file("my case.prm", content), overrides, found);
    EXPECT_THAT(found.texts(), ElementsAre(HasSubstr(warning)));
  }
}

TEST(CaseReader, NamesTheLineTheKeyAndTheRemedy)
{
  const auto in_mesh = [](const std::string &line) { return "subsection Mesh\n" + line + "\nend"; };
  const auto in_boundary = [](const std::string &lines)
  { return "subsection Boundaries\nsubsection a\n" + lines + "\nend\nend"; };
  const auto pressure = [](const std::string &formula)
  { return "subsection Initial state\nset Pressure = " + formula + "\nend"; };
  const std::vector<std::array<std::string, 3>> mistakes{
      {"\nset End tim = 1", ":2: End tim", "Did you mean 'End time'"},
      {"set Degree = 3", ":1: Degree", "in subsection Discretization"},
      {"subsection Mesch\nend", ":1: Mesch", "Did you mean 'Mesh'"},
      {"set End time = 1\nset end time = 2", ":2: end time", "set twice"},
      {"set End time = nan", ":1: End time", "a number, 0 or more"},
      {"set End time = 1,5", ":1: End time", "a number"},
      {"End time = 1", ":1:", "set KEY = VALUE"},
      {"subsection Mesh", ":1:", "Add 'end'"},
      {"\nend", ":2:", "closes no subsection"},
      {"include my case.prm", ":1:", "includes itself"},
      {"include missing.prm", ":1:", "cannot read"},
      {in_mesh("set Cells = 4"), ":2: Mesh/Cells", "one for each direction"},
      {in_mesh("set Cells = 4, 2.5"), ":2: Mesh/Cells", "a whole number"},
      {in_mesh("set Upper corner = -2, 1"), ":2: Mesh/Upper corner", "not above"},
      {in_mesh("set Periodic = z"), ":2: Mesh/Periodic", "no direction z"},
      {in_boundary("set Layer = sponge"), ":3: Boundaries/a/Layer", "perturbative, pade, pml"},
      {in_boundary("set Penalty = 0.1"), ":3: Boundaries/a/Penalty", "0.5 or more"},
      {in_boundary("set Incoming period = 1"), ":3: Boundaries/a/Incoming period", "needs both"},
      {in_boundary("set Condition = wall\nset Incoming pressure = t"), ":3: Boundaries/a/Condition",
       "Use characteristic"},
      {pressure("sin(x"), ":2: Initial state/Pressure", "parenthesis"},
      {pressure("r^2"), ":2: Initial state/Pressure", "Use x, y, z, t"},
      {pressure("0,5*x"), ":2: Initial state/Pressure", "decimals with a point"},
      {pressure("if(x = 0, 1, 0)"), ":2: Initial state/Pressure", "'=='"},
      {pressure("0 < sin(x) < 1"), ":2: Initial state/Pressure", "0 < x && x < 1"},
      {in_mesh("set Cells = 4 4"), ":2: Mesh/Cells", "separated by commas"},
      {in_mesh("set File = meshes\\\nset Refinements = 1"), ":2:", "would join the next line"},
      {in_mesh("set File = mesh#2.msh"), ":2: Mesh/File", "Write '\\#'"},
      {in_boundary("set Width = 1,5"), ":3: Boundaries/a/Width", "Write 1.5 for one"},
      {in_boundary("set Incoming pressure = y*sqrt(0.5 - t)"), ":3: Boundaries/a/Incoming pressure",
       "not finite at t = 0.505"},
      {"set Equations = shallow water\nsubsection Medium\nset Depth = 2 + sin(t)\nend",
       ":3: Medium/Depth", "Remove t"},
      {pressure("x;"), ":2: Initial state/Pressure", "has a semicolon"},
      {pressure("z"), ":2: Initial state/Pressure", "Dimension is 2"}};
  for (const auto &[content, place, remedy] : mistakes)
    EXPECT_THAT(mistake_in(content), AllOf(HasSubstr("my case.prm" + place), HasSubstr(remedy)));
}

TEST(ParameterWriter, WritesNumbersAndNamesThatReadBackExactly)
{
  Case settings =
      read_text("", {"Boundaries/exit #1/Width = 0.1, 0.3", "Output/Field interval = never",
                     "Output/Probes = 0, 1e-300; 0.5, 0.25"});
  settings.end_time = 1. / 3;
  const Case again = read_text(parameter_file_text(settings));
  EXPECT_EQ(again.end_time, 1. / 3);
  EXPECT_EQ(again.boundaries.at(0).name, "exit #1");
  EXPECT_THAT(again.boundaries.at(0).width, ElementsAre(0.1, 0.3));
  EXPECT_EQ(again.output.field_interval, never);
  EXPECT_EQ(again.output.probes, settings.output.probes);
}

TEST(ParameterWriter, TheReferenceIsTheDefaultCase)
{
  const Keys same_folder{"Output/Directory = /results"};
  EXPECT_EQ(parameter_file_text(read_text(reference_as_prm(), same_folder)),
            parameter_file_text(read_text("", same_folder)));
}
} // namespace
} // namespace anechoic::testing
