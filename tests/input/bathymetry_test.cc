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
  for (const char *file :
       {"Y (m),X (m),depth\n11,5,6\n11,1,2\n13,1,4\n13,5,8\n",
        ",z,northing,easting,sigma\n0,6,11,5,1\n1,2,11,1,1\n2,4,13,1,1\n3,8,13,5,1\n",
        "xllcorner 0\nyllcorner 10\ncellsize 2\nncols 3\nnrows 2\n4,0 6,0 8,0\n2,0 4,0 6,0",
        "3 ncols\n2 nrows\n1 xlower\n11 ylower\n2 cellsize\n-9999 nodata_value\n4\n6\n8\n2\n4\n6"})
    EXPECT_DOUBLE_EQ(depth_at(file, 4.5, 11.25), 5.75) << file;
  EXPECT_DOUBLE_EQ(depth_at("depth,x\n1,0\n3,8\n", 2, 0), 1.5);
  EXPECT_DOUBLE_EQ(depth_at(header + "4 6 8\n2 4 6", 0, 14), 4);
  EXPECT_DOUBLE_EQ(depth_at(header + "4 6 -1\n2 4 -1", 4, 11), 4);
}

TEST(Bathymetry, NamesWhatIsWrong)
{
  const auto with_gap = [](const std::string &declared, const std::string &written)
  {
    return "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 10\ncellsize 2\nNODATA_value " + declared +
           "\n4 6 8\n2 4 " + written;
  };
  for (const auto &[file, message] : std::vector<std::pair<std::string, std::string>>{
           {header + "4 6 -1\n2 4 -1", "no data at (5, 11)"},
           {header + "4 6 8\n2 4", "has 5 values"},
           {header + "4 6 8\n2 4x 6", "depths.txt:8: cannot read '4x'"},
           {header + "4 6 8\n2 4,500 6", "depths.txt:8: the comma here"},
           {"1,11,2\n5,11,-9999\n1,13,4\n5,13,8\n", "where -9999 marks a gap"},
           {with_gap("-9999.9", "-9999.900390625"), "no data at (5, 11)"},
           {with_gap("-3.3999999999999999612e+38", "-3.3999999521443642491e+38"),
            "no data at (5, 11)"},
           {with_gap("null", "null"), "where null marks a gap"},
           {"lon,lat,z\n1,51,2\n2,51,2\n1,52,4\n2,52,8\n", "look like degrees"},
           {header + "4 6 8\n2 4 -6", "dry land"},
           {"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\n4", "no cellsize"},
           {"0,1\n4,1\n", "covers x = 0 to 4"},
           {"0,1\n6,1\n6,2\n", "depths.txt:3: this point comes twice"},

           {"0,0,1\n9,1,1\n3,20,1\n", "do not fill"}})
    EXPECT_THAT(refusal([&content = file] { depth_at(content, 5, 11); }), HasSubstr(message));
}
} // namespace
} // namespace anechoic::testing
