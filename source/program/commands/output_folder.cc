#include "commands/output_folder.h"

#include "input/parameter_writer.h"
#include "output/checkpoint/checkpoint_file.h"
#include "output/own_input.h"

#include <anechoic/version.h>

#include <fmt/format.h>

namespace anechoic
{
OutputFolder::OutputFolder(const Case &settings, const Communicator &ranks)
    : path(settings.output.directory), communicator(ranks)
{
  communicator.on_root(
      [&]
      {
        if (std::error_code ignored; std::filesystem::is_directory(path, ignored))
          lock.emplace(path);
      });
}

void OutputFolder::create()
{
  communicator.on_root(
      [&]
      {
        create_folder(path);
        if (!lock)
          lock.emplace(path);
      });
}

bool OutputFolder::has_checkpoint() const
{
  std::error_code ignored;
  return communicator.max(std::filesystem::exists(checkpoint(), ignored) ? 1 : 0) > 0;
}

bool OutputFolder::holds_unfinished_run() const
{
  const Manifest manifest =
      has_checkpoint() ? read_manifest(checkpoint(), communicator) : Manifest();
  return manifest.time < manifest.end_time;
}

std::optional<Manifest> OutputFolder::starting_point(Start start) const
{
  const std::filesystem::path file = checkpoint();
  const bool exists = has_checkpoint();
  if (start == Start::resume && !exists)
    throw input_error(
        {"--resume"},
        fmt::format(
            "there is no '{}'. Name the run's folder with --output, or start without --resume.",
            file.string()));
  if (start == Start::overwrite || !exists)
    return std::nullopt;
  Manifest manifest = read_manifest(file, communicator);
  if (start == Start::resume)
    return manifest;
  if (manifest.time < manifest.end_time)
    throw input_error(
        {file.string()},
        fmt::format("this is a run that stopped at t = {:g} of {:g}. Go on with --resume, replace "
                    "it with --overwrite, or choose another folder with --output.",
                    manifest.time, manifest.end_time));
  return std::nullopt;
}

void OutputFolder::write_case(Case settings, const std::string &remark) const
{
  const std::filesystem::path file = path / "parameters.prm";
  // A repeat then goes beside these results, not over them.
  settings.output.directory = OutputSettings().directory;
  communicator.on_root(
      [&]
      {
        if (!is_input(file, settings))
          replace_file(file,
                       fmt::format("# The case as Anechoic {} {}.\n", ANECHOIC_VERSION, remark) +
                           parameter_file_text(settings));
      });
}
} // namespace anechoic
