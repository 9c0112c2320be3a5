#include "simulation.h"

#include "physics/water/bathymetry.h"

#include <gmock/gmock.h>

namespace anechoic::testing
{
namespace
{
using ::testing::HasSubstr;

double depth_at(const std::string &file, double x, double y, double scale = 1)
{
  Case settings;
  settings.own.get<WaterSettings>().depth_file = write_scratch_file("depths.txt", file);
  settings.own.get<WaterSettings>().depth_scale = scale;
  return Bathymetry(settings)(SmallVector<2>{{x, y}});
}

const std::string header =
    "NCOLS 3\r\nnrows 2\r\nxllcorner 0\r\nyllcorner 10\r\ncellsize 2\r\nNODATA_value -1\r\n";

TEST(Bathymetry, ReadsProfilesTablesAndEsriGrids)
{
  EXPECT_DOUBLE_EQ(depth_at("x;depth\n4;1,5\n0;3,5\n", 1, 7), 3);
  EXPECT_DOUBLE_EQ(depth_at("0 -2\n1 -4\n", 0.5, 0, -1), 3);
  // Both hold x + y - 10.
  for (const std::string &file :
       {header + "4 6 8\r\n2 4 6", std::string("x,y,depth\n5,11,6\n1,11,2\n1,13,4\n5,13,8\n")})
    EXPECT_DOUBLE_EQ(depth_at(file, 4.5, 11.25), 5.75);
  EXPECT_DOUBLE_EQ(depth_at(header + "4 6 8\n2 4 6", 0, 14), 4);
  EXPECT_DOUBLE_EQ(depth_at(header + "4 6 -1\n2 4 -1", 4, 11), 4);
}

TEST(Bathymetry, NamesWhatIsWrong)
{
  for (const auto &[file, message] : std::vector<std::pair<std::string, std::string>>{
           {header + "4 6 -1\n2 4 -1", "no data at (5, 11)"},
           {header + "4 6 8\n2 4", "has 5 values"},
           {header + "4 6 8\n2 4,5 6", "depths.txt:8: cannot read '4,5'"},
           {header + "4 6 8\n2 4 -6", "dry land"},
           {"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\n4", "no cellsize"},
           {"0,1\n4,1\n", "covers x = 0 to 4"},
           {"0,1\n6,1\n6,2\n", "depths.txt:3: this point comes twice"},
           {"depth,x\n1,0\n2,9\n", "out of order"},
           {"0,0,1\n9,1,1\n3,20,1\n", "do not fill"}})
    EXPECT_THAT(refusal([&content = file] { depth_at(content, 5, 11); }), HasSubstr(message));
}
} // namespace
} // namespace anechoic::testing
