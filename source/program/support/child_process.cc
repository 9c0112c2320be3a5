#include "support/child_process.h"

#include "support/errors.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <iterator>

namespace anechoic
{
namespace
{
/// Waits for the @p child.
bool succeeds(pid_t child)
{
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR)
    ;
  return status == 0;
}

[[noreturn]] void work_and_exit(const std::function<std::string()> &work, double processor_seconds,
                                int output)
{
  // MPI's handlers would report the crash, and end the whole job.
  for (const int signal : {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV})
    std::signal(signal, SIG_DFL);
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  const rlimit no_core{0, 0};
  const rlimit time{static_cast<rlim_t>(processor_seconds), static_cast<rlim_t>(processor_seconds)};
  setrlimit(RLIMIT_CORE, &no_core);
  setrlimit(RLIMIT_CPU, &time);
  try
  {
    const std::string result = work();
    FILE *const stream = fdopen(output, "w");
    _exit(std::fwrite(result.data(), 1, result.size(), stream) == result.size() &&
                  std::fflush(stream) == 0
              ? 0
              : 1);
  }
  catch (...)
  {
    _exit(1);
  }
}
} // namespace

std::optional<std::string> result_in_child_process(const std::function<std::string()> &work,
                                                   double processor_seconds)
{
  std::array<int, 2> ends{};
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0)
    throw Error(ExitStatus::system_failure, std::string("cannot start a process: ") +
                                                std::strerror(errno) + ". Free some memory.");
  if (child == 0)
    work_and_exit(work, processor_seconds, ends[1]);
  close(ends[1]);
  std::string result;
  std::string chunk(1 << 16, '\0');
  for (ssize_t count = 0;
       (count = read(ends[0], chunk.data(), chunk.size())) > 0 || (count < 0 && errno == EINTR);)
    result.append(chunk, 0, count < 0 ? 0 : count);
  close(ends[0]);
  return succeeds(child) ? std::optional(std::move(result)) : std::nullopt;
}

std::optional<ProgramResult> run_other_program(std::vector<std::string> words,
                                               const std::filesystem::path &scratch)
{
  std::vector<char *> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i)
    arguments[i] = words[i].data();
  const std::array files{scratch / "output.txt", scratch / "errors.txt"};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 2; ++i)
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO + i, files[i].c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
  pid_t child = 0;
  const int failure =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0)
    return std::nullopt;
  const auto content_of = [](const std::filesystem::path &file)
  {
    std::ifstream stream(file);
    return std::string(std::istreambuf_iterator<char>(stream), {});
  };
  return ProgramResult{succeeds(child), content_of(files[0]), content_of(files[1])};
}
} // namespace anechoic
