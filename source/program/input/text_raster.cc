#include "input/rasters.h"

#include "input/gaps.h"
#include "input/table_line.h"
#include "support/text.h"

#include <fmt/format.h>

#include <cmath>

namespace anechoic
{
namespace
{
/// A line of the header, with the key by ESRI's name.
struct HeaderEntry
{
  std::string key;
  std::vector<std::string> values;
};

/// The key may come first or last. GeoClaw's lower corner is the centre of a cell.
std::optional<HeaderEntry> header_entry(std::vector<std::string> words)
{
  static const std::map<std::string, std::string> keys{{"ncols", "ncols"},
                                                       {"mx", "ncols"},
                                                       {"nrows", "nrows"},
                                                       {"my", "nrows"},
                                                       {"xllcorner", "xllcorner"},
                                                       {"yllcorner", "yllcorner"},
                                                       {"xllcenter", "xllcenter"},
                                                       {"yllcenter", "yllcenter"},
                                                       {"xlower", "xllcenter"},
                                                       {"ylower", "yllcenter"},
                                                       {"xll", "xllcenter"},
                                                       {"yll", "yllcenter"},
                                                       {"cellsize", "cellsize"},
                                                       {"dx", "dx"},
                                                       {"dy", "dy"},
                                                       {"nodata_value", "nodata_value"},
                                                       {"nodatavalue", "nodata_value"},
                                                       {"nodataval", "nodata_value"},
                                                       {"nodata", "nodata_value"}};
  if (words.size() != 2 && words.size() != 3)
    return std::nullopt;
  const auto word = keys.count(words[0]) != 0 ? words.begin() : words.end() - 1;
  const auto key = keys.find(*word);
  if (key == keys.end())
    return std::nullopt;
  words.erase(word);
  if ((words.size() == 2 && key->second != "cellsize") ||
      (key->second != "nodata_value" && !number_in(words[0])))
    return std::nullopt;
  return HeaderEntry{key->second, words};
}

class TextRaster
{
public:
  TextRaster(const std::vector<std::string> &lines, Place whole) : file(std::move(whole))
  {
    for (line = 1; line <= lines.size(); ++line)
    {
      const std::vector<std::string> words = split(folded(lines[line - 1]), " ");
      if (const std::optional<HeaderEntry> entry =
              values.empty() ? header_entry(words) : std::nullopt)
        add(*entry);
      else
        for (const std::string &word : words)
          values.push_back(word == gap_word || names_gap(word) ? NAN : number(word));
    }
    if (first_comma != 0 && (has_point || may_group_thousands))
      throw input_error({fmt::format("{}:{}", file.text, first_comma)},
                        "the comma here may be a decimal sign, or group thousands. Export all "
                        "numbers with a decimal point, and without grouping.");
  }

  DepthGrid grid()
  {
    const std::array counts{either("ncols", "ncols"), either("nrows", "nrows")};
    std::array<RasterAxis, 2> axes{};
    for (int d = 0; d < 2; ++d)
    {
      const std::string axis(1, "xy"[d]);
      const double size = either("d" + axis, "cellsize");
      refuse_if(!(size > 0), file, "the grid's cellsize must be positive. Correct it.");
      axes[d] = {counts[d],
                 either(axis + "llcenter", axis + "llcorner") +
                     (header.count(axis + "llcenter") != 0 ? 0 : size / 2),
                 size};
    }
    // Rows run from north to south.
    axes[1] = {counts[1], axes[1].first_centre + (counts[1] - 1) * axes[1].spacing,
               -axes[1].spacing};
    if (const std::optional<double> mark = number_in(gap_word))
      std::replace_if(
          values.begin(), values.end(), [&](double value) { return is_same_mark(value, *mark); },
          NAN);
    DepthGrid result = raster_grid(axes, values, file);
    result.gap_mark = gap_word;
    return result;
  }

private:
  Place place() const { return {fmt::format("{}:{}", file.text, line)}; }

  double number(const std::string &word)
  {
    const std::optional<double> value = number_in(word);
    if (!value)
      throw input_error(
          place(),
          fmt::format("cannot read '{:.40}'. Write numbers, with spaces between them.", word));
    if (const std::size_t comma = word.find(','); comma != std::string::npos)
    {
      first_comma = first_comma == 0 ? line : first_comma;
      may_group_thousands = may_group_thousands && word.size() == comma + 4;
    }
    has_point = has_point || (!values.empty() && word.find('.') != std::string::npos);
    return *value;
  }

  void add(const HeaderEntry &entry)
  {
    const bool has_two_sizes = entry.values.size() == 2;
    if (!header.emplace(entry.key, entry.key == "nodata_value" ? 0 : number(entry.values[0]))
             .second)
      throw input_error(place(), fmt::format("{} is given twice. Keep one.", entry.key));
    if (has_two_sizes)
      header["dy"] = number(entry.values[1]);
    if (entry.key == "nodata_value")
      gap_word = entry.values[0];
  }

  double either(const std::string &key, const std::string &other) const
  {
    const auto found = header.count(key) != 0 ? header.find(key) : header.find(other);
    refuse_if(found == header.end(), file,
              fmt::format("the grid's header has no {}. Add it.", other));
    return found->second;
  }

  Place file;
  std::size_t line = 0;
  std::map<std::string, double> header;
  std::string gap_word = "-9999";
  std::vector<double> values;
  std::size_t first_comma = 0;
  bool has_point = false;
  bool may_group_thousands = true;
};
} // namespace

DepthGrid raster_grid(const std::array<RasterAxis, 2> &axes, const std::vector<double> &values,
                      const Place &file)
{
  const auto is_count = [](double x) { return x >= 1 && std::fmod(x, 1) == 0; };
  if (!is_count(axes[0].count) || !is_count(axes[1].count) ||
      axes[0].count * axes[1].count != static_cast<double>(values.size()))
    throw input_error(
        file,
        fmt::format("the grid has {} values, but its header says {:g} by {:g}. Export it again.",
                    values.size(), axes[0].count, axes[1].count));
  DepthGrid grid;
  for (int d = 0; d < 2; ++d)
  {
    const auto &[count, first, spacing] = axes[d];
    const double last = first + count * spacing;
    refuse_if(!(std::abs(spacing) > 1e-12 * std::max(std::abs(first), std::abs(last))) ||
                  !std::isfinite(last),
              file,
              "the grid's cellsize must be positive, and in the units of its corner. Correct it.");
    grid.margins[d] = std::abs(spacing) / 2;
    for (std::size_t i = 0; i < static_cast<std::size_t>(count); ++i)
      grid.axes[d].push_back(first + static_cast<double>(i) * spacing);
    std::sort(grid.axes[d].begin(), grid.axes[d].end());
  }
  const auto in_file = [&](int d, std::size_t i)
  { return axes[d].spacing > 0 ? i : grid.axes[d].size() - 1 - i; };
  for (std::size_t j = 0; j < grid.axes[1].size(); ++j)
    for (std::size_t i = 0; i < grid.axes[0].size(); ++i)
      grid.values.push_back(values[in_file(0, i) + grid.axes[0].size() * in_file(1, j)]);
  return grid;
}

bool is_text_raster(const std::vector<std::string> &lines)
{
  for (const std::string &line : lines)
    if (const std::vector<std::string> words = split(folded(line), " "); !words.empty())
      return header_entry(words).has_value();
  return false;
}

DepthGrid read_text_raster(const std::vector<std::string> &lines, const Place &file)
{
  return TextRaster(lines, file).grid();
}
} // namespace anechoic
