#include "output/reflection_text.h"

#include "output/csv_table.h"
#include <fmt/format.h>

namespace anechoic
{
std::vector<std::size_t> main_angles(const ReflectionTable &table)
{
  std::vector<std::size_t> indices;
  const std::size_t count = table.angles.size();
  const std::size_t stride = count > 8 ? (count + 5) / 6 : 1;
  for (std::size_t j = 0; j < count; j += stride)
    indices.push_back(j);
  return indices;
}

std::string reflection_csv(const std::vector<ReflectionTable> &tables)
{
  std::string text = "boundary,frequency,angle,reflection\n";
  for (const ReflectionTable &table : tables)
    for (std::size_t i = 0; i < table.frequencies.size(); ++i)
      for (std::size_t j = 0; j < table.angles.size(); ++j)
        if (table.values[i][j] >= 0)
          text += fmt::format("{},{},{},{:.7e}\n", csv_name(table.boundary), table.frequencies[i],
                              table.angles[j], table.values[i][j]);
  return text;
}

std::string reflection_text(const std::vector<ReflectionTable> &tables)
{
  std::string text;
  for (const ReflectionTable &table : tables)
  {
    text += fmt::format("\n{}\n{:>11}", table.boundary, "frequency");
    for (const std::size_t j : main_angles(table))
      text += fmt::format("{:>7g} deg", table.angles[j]);
    for (std::size_t i = 0; i < table.frequencies.size(); ++i)
    {
      text += fmt::format("\n{:>11.4g}", table.frequencies[i]);
      for (const std::size_t j : main_angles(table))
        text += table.values[i][j] < 0 ? fmt::format("{:>11}", "-")
                                       : fmt::format("{:>11.2e}", table.values[i][j]);
    }
    text += "\n";
  }
  return text;
}
} // namespace anechoic
