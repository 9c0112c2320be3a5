#include "input/depth_grid.h"

#include "input/number_table.h"
#include "input/text_file.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace anechoic
{
namespace
{
std::vector<std::string> words_of(const std::string &line)
{
  return split(folded(line), " ");
}

bool is_esri_grid(const std::vector<std::string> &lines)
{
  for (const std::string &line : lines)
    if (const std::vector<std::string> words = words_of(line); !words.empty())
      return words[0] == "ncols" || words[0] == "nrows";
  return false;
}

/// Points are the centres of the cells, and rows run from north to south.
DepthGrid esri_grid(const std::vector<std::string> &lines, const Place &file)
{
  const std::vector<std::string> keys{"ncols",     "nrows",       "xllcorner", "yllcorner",
                                      "xllcenter", "yllcenter",   "cellsize",  "dx",
                                      "dy",        "nodata_value"};
  std::map<std::string, double> header;
  std::vector<double> values;
  for (std::size_t line = 0; line < lines.size(); ++line)
  {
    std::vector<std::string> words = words_of(lines[line]);
    const Place place{fmt::format("{}:{}", file.text, line + 1)};
    const auto number = [&](const std::string &word) -> double
    {
      const std::optional<double> value = parse_number(word);
      if (!value && word != "nan")
        throw input_error(
            place,
            fmt::format("cannot read '{:.40}'. Write a number, with a point before any decimals.",
                        word));
      return value.value_or(NAN);
    };
    if (words.size() == 2 && values.empty() && std::count(keys.begin(), keys.end(), words[0]) != 0)
    {
      if (!header.emplace(words[0], number(words[1])).second)
        throw input_error(place, fmt::format("{} is given twice. Keep one.", words[0]));
    }
    else
      std::transform(words.begin(), words.end(), std::back_inserter(values), number);
  }

  const auto either = [&](const std::string &key, const std::string &other)
  {
    const auto found = header.count(key) != 0 ? header.find(key) : header.find(other);
    if (found == header.end() || std::isnan(found->second))
      throw input_error(file, fmt::format("the grid's header has no {}. Add it.", other));
    return found->second;
  };
  const std::array counts{either("ncols", "ncols"), either("nrows", "nrows")};
  if (counts[0] < 1 || counts[1] < 1 || std::fmod(counts[0], 1) != 0 ||
      std::fmod(counts[1], 1) != 0 || counts[0] * counts[1] != static_cast<double>(values.size()))
    throw input_error(
        file,
        fmt::format("the grid has {} values, but its header says {:g} by {:g}. Export it again.",
                    values.size(), counts[0], counts[1]));
  DepthGrid grid;
  for (int d = 0; d < 2; ++d)
  {
    const std::string axis(1, "xy"[d]);
    const double size = either("d" + axis, "cellsize");
    const double first = either(axis + "llcenter", axis + "llcorner") +
                         (header.count(axis + "llcenter") != 0 ? 0 : size / 2);
    if (!(size > 1e-12 * std::abs(first)) || !std::isfinite(first + counts[d] * size))
      throw input_error(
          file,
          "the grid's cellsize must be positive, and in the units of its corner. Correct it.");
    grid.margins[d] = size / 2;
    for (std::size_t i = 0; i < static_cast<std::size_t>(counts[d]); ++i)
      grid.axes[d].push_back(first + static_cast<double>(i) * size);
  }
  const double no_data = header.count("nodata_value") != 0 ? header["nodata_value"] : -9999;
  const auto row_length = static_cast<std::ptrdiff_t>(grid.axes[0].size());
  for (auto end = values.end(); end != values.begin(); end -= row_length)
    std::replace_copy(end - row_length, end, std::back_inserter(grid.values), no_data, double{NAN});
  return grid;
}

DepthGrid table_grid(const NumberTable &table, const Place &file)
{
  DepthGrid grid;
  const std::size_t n_axes = table.n_columns() - 1;
  const std::vector<std::string> headings = table.headings();
  if (!headings.empty() &&
      (folded(headings[0]).rfind("depth", 0) == 0 || folded(headings[0]) == "y"))
    throw input_error(table.place_of_line(table.header_line),
                      "the columns are out of order. Put x first, and the depth last.");
  std::size_t size = 1;
  for (std::size_t d = 0; d < n_axes; ++d)
  {
    std::vector<double> &axis = grid.axes[d];
    for (std::size_t row = 0; row < table.n_rows(); ++row)
      axis.push_back(table(row, d));
    std::sort(axis.begin(), axis.end());
    axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
    size *= axis.size();
  }
  if (size > table.n_rows())
    throw input_error(file,
                      fmt::format("its {} points do not fill the grid of their {} values of x and "
                                  "{} of y. Interpolate scattered soundings to a grid first.",
                                  table.n_rows(), grid.axes[0].size(), grid.axes[1].size()));
  grid.values.assign(size, NAN);
  for (std::size_t row = 0; row < table.n_rows(); ++row)
  {
    const auto index = [&](std::size_t d) -> std::size_t
    {
      return d < n_axes
                 ? std::lower_bound(grid.axes[d].begin(), grid.axes[d].end(), table(row, d)) -
                       grid.axes[d].begin()
                 : 0;
    };
    double &value = grid.values[index(0) + grid.axes[0].size() * index(1)];
    if (!std::isnan(value))
      throw input_error(table.place_of_line(table.lines[row]),
                        "this point comes twice. Keep one; for a step, move the other a little.");
    value = table(row, n_axes);
  }
  return grid;
}
} // namespace

DepthGrid read_depth_grid(const std::filesystem::path &file, const Place &place)
{
  const Place whole{place.says(file.string())};
  if (const std::vector<std::string> lines =
          at_place(place, [&] { return read_lines(file, largest_data_file); });
      is_esri_grid(lines))
    return esri_grid(lines, whole);
  return table_grid(
      NumberTable(file, place, {2, 3}, "x and the depth in each row; or x, y and the depth"),
      whole);
}
} // namespace anechoic
