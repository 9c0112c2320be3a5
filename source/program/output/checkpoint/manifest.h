#pragma once

#include "support/checksum.h"

#include <map>
#include <string>
#include <vector>

namespace anechoic
{
/// The value of each key of a case, by its path.
using KeyValues = std::map<std::string, std::string>;

/// Records that one rank wrote. Each is an id and a count, as 64-bit integers, and so many doubles.
struct Block
{
  std::uint64_t offset = 0;
  Checksum checksum;
  std::uint64_t least_id = 0;
  std::uint64_t largest_id = 0;
};

/// A picture of the field for the report.
struct FilmFrame
{
  double time = 0;
  double energy = 0;
  double limit = 0; ///< Of its colours.
  std::string content;
};

/// The frames of the report so far.
struct FilmReel
{
  std::vector<FilmFrame> frames;
  double spacing = 0;
  double next_time = 0;
  double peak_energy = 0;
};

/// All that a checkpoint holds beside the solver's state.
struct Manifest
{
  int version = 0;         ///< Of the file that it was read from; that file's first line holds it.
  KeyValues asked_keys;    ///< as the case was read
  KeyValues resolved_keys; ///< and as it was set up
  double time = 0;
  double end_time = 0;
  std::int64_t steps = 0;
  double stepping_seconds = 0;
  double output_seconds = 0;
  double total_seconds = 0;
  std::vector<std::string> late_warnings;

  /// Of each CSV file, as far as it was written.
  std::map<std::string, Checksum> tables;
  std::vector<std::pair<double, std::string>> frames;
  std::string snapshots;
  double last_snapshot_time = -1;
  FilmReel film; ///< A checkpoint may lack it.

  /// The blocks of each call that the solver made to its StateArchive.
  std::vector<std::vector<Block>> sections;
};

/// As CBOR.
std::string encode(const Manifest &manifest);

/// Throws BadValue.
Manifest decode_manifest(const std::string &bytes);
} // namespace anechoic
