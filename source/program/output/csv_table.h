#pragma once

#include "output/checkpoint/manifest.h"

#include <filesystem>
#include <fstream>
#include <functional>

namespace anechoic
{
/// A CSV file of values over time, which only the root rank writes. Each row is flushed, so a run
/// that stops keeps what it has.
class CsvTable
{
public:
  /// Begins the file or, if @p earlier lists it, drops the rows that came after that checkpoint.
  void open(const std::filesystem::path &file, const std::vector<std::string> &columns,
            const Manifest &earlier);
  void add_row(double time, const std::vector<double> &values);

  /// Writes all rows to the disk, and notes their length and checksum in @p manifest.
  void save(Manifest &manifest) const;

private:
  void append(const std::string &text);

  std::filesystem::path path;
  std::ofstream stream;
  Checksum written;
};

/// A name as one field. A spreadsheet would take one that begins like a formula for one.
std::string csv_name(const std::string &text);

/// Refuses to resume if a table in @p folder is not as the checkpoint left it.
void require_intact_tables(const std::filesystem::path &folder, const Manifest &earlier);

/// Calls @p visit with the time and the values of each row in the first @p length bytes of a table.
void read_rows(const std::filesystem::path &file, std::uint64_t length,
               const std::function<void(double, const std::vector<double> &)> &visit);
} // namespace anechoic
