#include "input/depth_file.h"

#include "input/column_names.h"
#include "input/gaps.h"
#include "input/number_table.h"
#include "input/rasters.h"
#include "input/text_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace anechoic
{
namespace
{
using Columns = std::vector<const NumberTable::Column *>;

/// Those of x, of any y, and of the depth. Columns that the header does not explain keep their
/// order.
Columns bed_columns(const NumberTable &table)
{
  Columns rest;
  for (const NumberTable::Column &column : table.columns)
    if (column.content == NumberTable::Content::numbers &&
        !(table.header_line > 0 && table.columns.size() > 2 &&
          names(column.name, Quantity::row_number)))
      rest.push_back(&column);
  const std::size_t n_columns = rest.size();
  Columns chosen;
  for (const Quantity quantity : {Quantity::x, Quantity::y, Quantity::depth})
  {
    const auto found =
        std::find_if(rest.begin(), rest.end(),
                     [&](const auto *column) { return names(column->name, quantity); });
    chosen.push_back(found == rest.end() ? nullptr : *found);
    if (found != rest.end())
      rest.erase(found);
  }
  // In a profile, y is often the name of the value.
  if (n_columns == 2)
  {
    if (chosen[1] != nullptr)
      (chosen[2] == nullptr ? chosen[2] : chosen[0]) = chosen[1];
    chosen.erase(chosen.begin() + 1);
  }
  if (const auto n_unnamed =
          static_cast<std::size_t>(std::count(chosen.begin(), chosen.end(), nullptr));
      n_unnamed > 0 && n_unnamed != rest.size())
    throw table.wrong_shape();
  auto next = rest.begin();
  for (const NumberTable::Column *&column : chosen)
    column = column == nullptr ? *next++ : column;
  return chosen;
}

DepthGrid table_grid(const NumberTable &table, const Place &file)
{
  const Columns columns = bed_columns(table);
  const std::size_t n_axes = columns.size() - 1;
  const std::size_t n_rows = table.lines.size();
  DepthGrid grid;
  grid.gap_mark = columns.back()->gap_word;
  grid.is_in_degrees = names(columns[0]->name, Quantity::degrees);
  std::size_t size = 1;
  for (std::size_t d = 0; d < n_axes; ++d)
  {
    std::vector<double> &axis = grid.axes[d] = columns[d]->values;
    if (const auto gap =
            std::find_if(axis.begin(), axis.end(), [](double x) { return std::isnan(x); });
        gap != axis.end())
      throw input_error(table.place_of_line(table.lines[gap - axis.begin()]),
                        "a coordinate is missing. Give it, or remove the row.");
    std::sort(axis.begin(), axis.end());
    axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
    size *= axis.size();
  }
  if (size > n_rows)
    throw input_error(file,
                      fmt::format("its {} points do not fill the grid of their {} values of x and "
                                  "{} of y. Interpolate scattered soundings to a grid first.",
                                  n_rows, grid.axes[0].size(), grid.axes[1].size()));
  grid.values.resize(size);
  std::vector<bool> is_given(size);
  for (std::size_t row = 0; row < n_rows; ++row)
  {
    const auto along = [&](std::size_t d) -> std::size_t
    {
      return d < n_axes ? std::lower_bound(grid.axes[d].begin(), grid.axes[d].end(),
                                           columns[d]->values[row]) -
                              grid.axes[d].begin()
                        : 0;
    };
    const std::size_t index = along(0) + grid.axes[0].size() * along(1);
    if (is_given[index])
      throw input_error(table.place_of_line(table.lines[row]),
                        "this point comes twice. Keep one; for a step, move the other a little.");
    is_given[index] = true;
    grid.values[index] = columns.back()->values[row];
  }
  return grid;
}

DepthGrid grid_as_written(const std::filesystem::path &file, const Place &place)
{
  const Place whole{place.says(file.string())};
  if (std::optional<DepthGrid> grid = read_binary_raster(file, whole))
    return std::move(*grid);
  const std::vector<std::string> lines =
      at_place(place, [&] { return read_lines(file, largest_data_file); });
  return is_text_raster(lines) ? read_text_raster(lines, whole)
                               : table_grid({lines, file, place,
                                             "x and the depth in each row; or x, y and the depth"},
                                            whole);
}
} // namespace

DepthGrid read_depth_grid(const std::filesystem::path &file, const Place &place,
                          const MissingValues &missing)
{
  DepthGrid grid = grid_as_written(file, place);
  const std::vector<bool> is_marked = find_gap_marks(grid.values, missing);
  for (std::size_t i = 0; i < is_marked.size(); ++i)
    // A depth of 99 is too likely to be real.
    if (is_marked[i] && (missing || std::abs(grid.values[i]) != 99))
    {
      grid.gap_mark = fmt::format("{:.10g}", std::exchange(grid.values[i], NAN));
      grid.is_mark_guessed = !missing;
    }
  return grid;
}
} // namespace anechoic
