#include "input/rasters.h"

#include "input/gaps.h"
#include "input/text_file.h"
#include "support/child_process.h"
#include "support/temporary_folder.h"
#include "support/text.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <cmath>

namespace anechoic
{
namespace
{
/// The one driver of GDAL that may open the file, and the ending that it expects.
struct RasterFormat
{
  std::string driver;
  std::string ending;
};

std::optional<RasterFormat> raster_format_of(const std::filesystem::path &path)
{
  std::string start(4, '\0');
  if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path, std::ios::binary).read(start.data(), 4);
  using namespace std::string_literals;
  if (start == "II*\0"s || start == "MM\0*"s || start == "II+\0"s || start == "MM\0+"s)
    return RasterFormat{"GTiff", ".tif"};
  if (start == "\x89HDF" || start == "CDF\1" || start == "CDF\2" || start == "CDF\5")
    return RasterFormat{"netCDF", ".nc"};
  return std::nullopt;
}

/// Other drivers, and the files beside a raster, can name further files and addresses. So GDAL gets
/// one driver, and the raster alone in a folder.
class Gdal
{
public:
  Gdal(const std::filesystem::path &path, RasterFormat kind, Place whole)
      : format(std::move(kind)), file(std::move(whole)),
        link(folder.path / ("raster" + format.ending))
  {
    std::filesystem::create_symlink(std::filesystem::absolute(path), link);
  }

  nlohmann::json description() const
  {
    return nlohmann::json::parse(run({"gdalinfo", "-json", link}));
  }

  /// Row by row, as they are stored.
  std::vector<double> values(std::size_t count) const
  {
    const std::filesystem::path copy = folder.path / "values.bin";
    run({"gdal_translate", "-q", "-of", "ENVI", "-ot", "Float64", link, copy});
    std::vector<double> numbers(count);
    refuse_if(!std::ifstream(copy, std::ios::binary)
                   .read(reinterpret_cast<char *>(numbers.data()),
                         static_cast<std::streamsize>(count * sizeof(double))),
              file,
              "GDAL could not write its values to a temporary file. Make room, or set TMPDIR to "
              "another folder.");
    return numbers;
  }

private:
  std::string run(std::vector<std::string> words) const
  {
    words.insert(words.begin() + 1, {"-if", format.driver, "--config", "GDAL_PAM_ENABLED", "NO",
                                     "--config", "PROJ_NETWORK", "OFF"});
    const std::optional<ProgramResult> result = run_other_program(words, folder.path);
    refuse_if(!result, file,
              fmt::format("reading {} needs GDAL, but its program {} is not on the path. Install "
                          "it, on Debian as "
                          "the package gdal-bin, or give the depths as an ESRI ASCII grid.",
                          format.driver, words[0]));
    refuse_if(!result->has_succeeded, file,
              fmt::format("GDAL cannot read it as {}: {:.200}. Export it again.", format.driver,
                          trimmed(result->errors.substr(0, result->errors.find('\n')))));
    return result->output;
  }

  RasterFormat format;
  Place file;
  TemporaryFolder folder;
  std::filesystem::path link;
};

DepthGrid gdal_grid(const Gdal &gdal, const Place &file)
{
  const nlohmann::json info = gdal.description();
  const nlohmann::json &bands = info.at("bands");
  refuse_if(bands.size() != 1, file,
            "holds several variables or bands, or none. Take the depths out with 'gdal_translate "
            "-b 1 FILE bed.tif', "
            "or from NetCDF with 'gdal_translate NETCDF:FILE:VARIABLE bed.tif'.");
  const std::array<double, 6> map = info.value("geoTransform", std::array<double, 6>{});
  refuse_if(
      map[1] == 0 || map[2] != 0 || map[4] != 0, file,
      "has no evenly spaced coordinates along x and y. Resample it with 'gdalwarp FILE bed.tif'.");
  const std::array<double, 2> counts = info.at("size");
  refuse_if(counts[0] * counts[1] * sizeof(double) > largest_data_file, file,
            fmt::format("has {:g} by {:g} values, which is too many. Cut the region out with "
                        "'gdal_translate -projwin'.",
                        counts[0], counts[1]));

  std::vector<double> values = gdal.values(static_cast<std::size_t>(counts[0] * counts[1]));
  const nlohmann::json mark = bands[0].value("noDataValue", nlohmann::json());
  const double no_data = mark.is_number() ? mark.get<double>() : NAN;
  const double scale = bands[0].value("scale", 1.);
  const double offset = bands[0].value("offset", 0.);
  for (double &value : values)
    value = !std::isfinite(value) || is_same_mark(value, no_data) ? NAN : scale * value + offset;
  DepthGrid grid = raster_grid(
      {{{counts[0], map[0] + map[1] / 2, map[1]}, {counts[1], map[3] + map[5] / 2, map[5]}}},
      values, file);
  grid.gap_mark = fmt::format("{:g}", no_data);
  grid.is_in_degrees = info.value("/coordinateSystem/wkt"_json_pointer, "").rfind("GEOG", 0) == 0;
  return grid;
}
} // namespace

std::optional<DepthGrid> read_binary_raster(const std::filesystem::path &path, const Place &file)
{
  const std::optional<RasterFormat> format = raster_format_of(path);
  if (!format)
    return std::nullopt;
  try
  {
    return gdal_grid(Gdal(path, *format, file), file);
  }
  catch (const nlohmann::json::exception &)
  {
    throw input_error(file, "GDAL's description of it cannot be read. Convert it with "
                            "'gdal_translate -of AAIGrid FILE bed.asc'.");
  }
}
} // namespace anechoic
