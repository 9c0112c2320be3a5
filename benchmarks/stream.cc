// The memory traffic of a Runge-Kutta stage without its arithmetic: reads one vector, updates a
// second and writes a third. Prints entries a second. Usage: stream ENTRIES

#include <sys/mman.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <string>

int main(int argc, char **argv)
{
  if (argc != 2)
    return 2;
  const std::size_t size = std::stoull(argv[1]);
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  const std::size_t bytes = (3 * size * sizeof(double) / huge_page + 1) * huge_page;
  const std::unique_ptr<double, decltype(&std::free)> memory(
      static_cast<double *>(std::aligned_alloc(huge_page, bytes)), std::free);
#ifdef MADV_HUGEPAGE
  madvise(memory.get(), bytes, MADV_HUGEPAGE);
#endif
  std::fill_n(memory.get(), 3 * size, 1.);
  double *const solution = memory.get();
  double *input = solution + size;
  double *next = input + size;

  constexpr int n_stages = 40;
  const auto start = std::chrono::steady_clock::now();
  for (int stage = 0; stage < n_stages; ++stage, std::swap(input, next))
    for (std::size_t i = 0; i < size; ++i)
    {
      const double before = solution[i];
      solution[i] = before - 0.01 * input[i];
      next[i] = before - 0.02 * input[i];
    }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::cout << n_stages * static_cast<double>(size) / seconds.count() << '\n';
  // The result is used, so that the loop cannot be dropped.
  return solution[size / 2] < 1 ? 0 : 1;
}
