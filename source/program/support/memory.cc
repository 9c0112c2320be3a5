#include "support/memory.h"

#include "support/mpi_session.h"

#include <fmt/format.h>

#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace anechoic
{
namespace
{
/// Or less, if a container or a scheduler has put the process in a control group with a limit.
double memory_of_machine()
{
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
  {
    const bool is_version_1 = line.find(":memory:") != std::string::npos;
    if (!is_version_1 && line.rfind("0::", 0) != 0)
      continue;
    std::filesystem::path folder = is_version_1 ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup";
    for (const auto &part :
         std::filesystem::path(line.substr(line.find(':', line.find(':') + 1) + 1)))
    {
      folder /= part.relative_path();
      if (double limit = 0;
          std::ifstream(folder / (is_version_1 ? "memory.limit_in_bytes" : "memory.max")) >> limit)
        bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}
} // namespace

void require_memory(double bytes, const std::string &what, const Place &place)
{
  const int n_ranks = MpiSession::ranks_on_this_machine();
  double available = memory_of_machine() / n_ranks;
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    available = std::min(available, static_cast<double>(limit.rlim_cur));
  if (bytes > available)
    throw input_error(
        place,
        fmt::format(
            "{} need over {:.3g} GB{}, and there are {:.3g} GB. Use fewer cells, or more memory.",
            what, bytes / 1e9, n_ranks > 1 ? " on each rank" : "", available / 1e9));
}
} // namespace anechoic
