#pragma once

#include "output/checkpoint/manifest.h"
#include "solvers/state_archive.h"
#include "support/communicator.h"

/// @file
/// A checkpoint is one file: a line with its format, the Blocks, the Manifest, and last the
/// Manifest's Checksum. Numbers are little-endian. All ranks call each function together.

namespace anechoic
{
using StateTransfer = std::function<void(StateArchive &)>;

/// Readers see the old checkpoint or the whole new one, whenever the program is killed. The new one
/// is read back and checked before it replaces the old.
void write_checkpoint(const std::filesystem::path &file, Manifest manifest,
                      const StateTransfer &transfer_state, const Communicator &communicator);

/// These two refuse a file that is damaged, or of a later format.
Manifest read_manifest(const std::filesystem::path &file, const Communicator &communicator);
void load_state(const std::filesystem::path &file, const Manifest &manifest,
                const StateTransfer &transfer_state, const Communicator &communicator);
} // namespace anechoic
