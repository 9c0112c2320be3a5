#include "commands/commands.h"
#include "input/parameter_writer.h"
#include "support/errors.h"
#include "support/mpi_session.h"
#include "support/text.h"

#include <anechoic/version.h>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <map>

namespace anechoic
{
namespace
{
class CommandLine
{
public:
  CommandLine()
  {
    app.set_version_flag("--version", "anechoic " ANECHOIC_VERSION);
    app.require_subcommand(1);
    app.footer("'anechoic CASE.prm' is short for 'anechoic run CASE.prm'.\n"
               "Exit status: 0 done, 1 the system failed, 2 bad input, 3 the solution diverged,\n4 "
               "stopped by a signal.");
    CLI::App *const run = add_case_command("run", "Simulate a case; also under mpirun");
    run->add_flag_callback(
           "--resume", [&] { start = Start::resume; },
           "Go on from the checkpoint in the output folder")
        ->excludes(run->add_flag_callback(
            "--overwrite", [&] { start = Start::overwrite; },
            "Start again, even over an unfinished run"));
    add_case_command("check", "Validate a case, and print its size, memory, time step and layers");
    add_reflect_options(*add_case_command(
        "reflect", "Predict the reflection by angle and frequency, with no simulation"));
    add_case_command("compare", "Measure the error of the open boundaries against a wider domain")
        ->add_option("--refinements", refinements, "Repeat the measurement on N finer meshes")
        ->type_name("N")
        ->check(CLI::Range(0, 20));
    add_case_command("tune", "Find the cheapest layers whose measured echo meets the target");
    app.add_subcommand("parameters", "Print every key with its default and meaning")
        ->add_option("--format", format, "The format; prm if not given")
        ->check(CLI::IsMember(references));
  }

  void execute(std::vector<std::string> words, const Communicator &communicator)
  {
    if (!words.empty() && !names_command(words[0]))
      words.insert(words.begin(), "run");
    try
    {
      app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
    }
    catch (const CLI::Success &request)
    {
      if (communicator.is_root())
        app.exit(request);
      return;
    }
    catch (const CLI::ParseError &mistake)
    {
      throw input_error({"the command line"},
                        std::string(mistake.what()) + ". See 'anechoic --help'.");
    }

    Console console(communicator.is_root(), quiet);
    if (app.got_subcommand("run"))
      run_command(arguments, start, communicator, console);
    else if (app.got_subcommand("check"))
      check_command(arguments, communicator, console);
    else if (app.got_subcommand("reflect"))
      reflect_command(arguments, query, communicator, console);
    else if (app.got_subcommand("tune"))
      tune_command(arguments, communicator, console);
    else if (app.got_subcommand("compare"))
      compare_command(arguments, refinements, communicator, console);
    else
      console.result(references.at(format)());
  }

private:
  CLI::App *add_case_command(const std::string &name, const std::string &description)
  {
    CLI::App *const command = app.add_subcommand(name, description);
    command->add_option("CASE.prm", arguments.file, "The parameter file")->required();
    command->add_option("--output", arguments.output, "The folder for the results")
        ->type_name("DIR");
    command->add_option("--set", arguments.overrides, "Override a key: \"Mesh/Refinements=2\"")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command->add_flag("--quiet", quiet, "Print only warnings and errors");
    return command;
  }

  void add_reflect_options(CLI::App &command)
  {
    const auto add_list = [&](const std::string &name, std::vector<double> &values, double least,
                              double most, const std::string &description)
    {
      const auto check = [=](const std::string &text)
      {
        const double value = parse_number(text).value_or(NAN);
        return value >= least && value <= most
                   ? ""
                   : fmt::format("'{}' is not a number from {:g} to {:g}", text, least, most);
      };
      command.add_option(name, values, description)
          ->type_name("A,B,...")
          ->delimiter(',')
          ->allow_extra_args(false)
          ->check(check);
    };
    add_list("--frequencies", query.frequencies, 1e-30, 1e30,
             "In cycles per unit time; by default, those of the case");
    add_list("--angles", query.angles, 0, 89.9, "In degrees from the normal; by default, 0 to 85");
    command.add_flag("--continuous", query.is_continuous,
                     "Leave out the reflection that the cells add");
  }

  /// A word that is neither a file nor an option is a command, if perhaps a misspelt one.
  bool names_command(const std::string &word) const
  {
    if (word == "--help" || word == "-h" || word == "--version")
      return true;
    std::vector<std::string> names;
    for (const CLI::App *command : app.get_subcommands({}))
      names.push_back(command->get_name());
    if (std::find(names.begin(), names.end(), word) != names.end())
      return true;
    std::error_code ignored;
    if (word.find_first_of("./-") == std::string::npos && !std::filesystem::exists(word, ignored))
      throw input_error({"the command line"}, "'" + word +
                                                  "' is neither a case file nor a command. " +
                                                  "The commands are " + join(names, ", ") + ".");
    return false;
  }

  const std::map<std::string, std::string (*)()> references{
      {"prm", reference_as_prm}, {"markdown", reference_as_markdown}, {"json", reference_as_json}};
  CLI::App app{"Anechoic: wave simulations with open boundaries", "anechoic"};
  CaseArguments arguments;
  Start start = Start::fresh;
  ReflectionQuery query;
  bool quiet = false;
  int refinements = 0;
  std::string format = "prm";
};

/// On a cluster, the machine that builds often has a newer processor than those that run.
void explain_illegal_instruction(int /*signal*/)
{
  constexpr std::string_view message =
      "error: this processor lacks an instruction that the program was compiled with. Build it "
      "here, or set ANECHOIC_ARCHITECTURE to an older processor.\n";
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  _exit(static_cast<int>(ExitStatus::system_failure));
}

ExitStatus run_program(const std::vector<std::string> &words)
{
  // A limit on the size of files is then an error like a full disk. Open MPI 5 can meet it too, as
  // it starts.
  std::signal(SIGXFSZ, SIG_IGN);
  const MpiSession session;
  const Communicator communicator;
  std::signal(SIGILL, explain_illegal_instruction);
  try
  {
    CommandLine().execute(words, communicator);
    communicator.on_root(
        []
        {
          if (!std::cout.flush())
            throw Error(ExitStatus::system_failure,
                        "cannot write to standard output. Make room where it goes.");
        });
    return ExitStatus::done;
  }
  catch (const Error &error)
  {
    Console(communicator.is_root(), false).error(error.what());
    return error.status;
  }
  catch (const std::exception &failure)
  {
    // Only this rank knows of it, and the others may be waiting for it.
    const bool out_of_memory = dynamic_cast<const std::bad_alloc *>(&failure) != nullptr;
    Console(true, false)
        .error(out_of_memory ? "out of memory. Use fewer cells, or more machines."
                             : failure.what());
    if (communicator.size() > 1)
      MPI_Abort(communicator.handle(), static_cast<int>(ExitStatus::system_failure));
    return ExitStatus::system_failure;
  }
}
} // namespace
} // namespace anechoic

int main(int argc, char **argv)
{
  return static_cast<int>(anechoic::run_program({argv + 1, argv + argc}));
}
