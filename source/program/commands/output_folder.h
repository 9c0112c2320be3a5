#pragma once

#include "commands/commands.h"
#include "output/checkpoint/manifest.h"
#include "support/files.h"

namespace anechoic
{
/// The folder of a case's results, which one command at a time may write to. All ranks call each
/// function together.
class OutputFolder
{
public:
  /// Locks the folder if it exists, and refuses it if another command is at work there.
  OutputFolder(const Case &settings, const Communicator &ranks);

  /// Call this before the first file is written.
  void create();

  std::filesystem::path checkpoint() const { return path / "checkpoint.bin"; }

  bool holds_unfinished_run() const;

  /// The checkpoint to go on from. Refuses to lose one that was not asked for.
  std::optional<Manifest> starting_point(Start start) const;

  /// Writes parameters.prm, unless the case was read from that file.
  /// @param remark completes "The case as Anechoic 1.0"
  void write_case(Case settings, const std::string &remark) const;

private:
  bool has_checkpoint() const;

  std::filesystem::path path;
  Communicator communicator;
  std::optional<FolderLock> lock;
};
} // namespace anechoic
