#include "support/child_process.h"

#include "support/errors.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>

namespace anechoic
{
namespace
{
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
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR)
    ;
  return status == 0 ? std::optional(std::move(result)) : std::nullopt;
}
} // namespace anechoic
