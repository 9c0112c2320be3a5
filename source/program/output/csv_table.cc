#include "output/csv_table.h"

#include "support/errors.h"
#include "support/files.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace anechoic
{
void CsvTable::open(const std::filesystem::path &file, const std::vector<std::string> &columns,
                    const Manifest &earlier)
{
  path = file;
  if (const auto mark = earlier.tables.find(path.filename()); mark != earlier.tables.end())
  {
    written = mark->second;
    std::error_code failure;
    std::filesystem::resize_file(path, written.length, failure);
    stream.open(path, std::ios::app);
    if (failure)
      stream.setstate(std::ios::failbit);
    return require_written(stream, path);
  }
  stream.open(path);
  append(fmt::format("time{}{}\n", columns.empty() ? "" : ",", fmt::join(columns, ",")));
}

void CsvTable::add_row(double time, const std::vector<double> &values)
{
  append(
      fmt::format("{:.17g}{}{:.17g}\n", time, values.empty() ? "" : ",", fmt::join(values, ",")));
}

void CsvTable::save(Manifest &manifest) const
{
  if (!stream.is_open())
    return;
  force_to_disk(path);
  manifest.tables[path.filename()] = written;
}

void CsvTable::append(const std::string &text)
{
  require_written(stream << text, path);
  written.add(text);
}

std::string csv_name(const std::string &text)
{
  std::string result = text.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char letter : text)
    result += letter == '"' ? "\"\"" : std::string(1, letter);
  return text.find_first_of(",;\"\t") == std::string::npos ? result : '"' + result + '"';
}

void require_intact_tables(const std::filesystem::path &folder, const Manifest &earlier)
{
  for (const auto &[name, mark] : earlier.tables)
    refuse_if(!(checksum_of(folder / name, 0, mark.length) == mark), {(folder / name).string()},
              "is missing, or has changed since the checkpoint, so rows would be lost. Put the "
              "run's own file back, or start again with --overwrite.");
}

void read_rows(const std::filesystem::path &file, std::uint64_t length,
               const std::function<void(double, const std::vector<double> &)> &visit)
{
  std::ifstream stream(file);
  std::string row;
  std::getline(stream, row);
  while (std::getline(stream, row) && static_cast<std::uint64_t>(stream.tellg()) <= length)
  {
    char *next = row.data();
    const double time = std::strtod(next, &next);
    std::vector<double> values;
    while (*next == ',')
      values.push_back(std::strtod(next + 1, &next));
    visit(time, values);
  }
}
} // namespace anechoic
