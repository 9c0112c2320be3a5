#pragma once

#include "solvers/collocation/cells/pack.h"
#include "support/mpi_session.h"

#include <unistd.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

/// @file
/// Hints to the processor's caches. None of them changes a result.

namespace anechoic::collocation
{
/// Where a rank's vectors stay from one sweep to the next.
enum class Residence
{
  own_cache,
  shared_cache,
  main_memory
};

inline Residence residence_of(std::size_t bytes)
{
  constexpr std::size_t megabyte = std::size_t{1} << 20U;
  std::size_t last_level = 32 * megabyte;
#ifdef _SC_LEVEL3_CACHE_SIZE
  if (const long size = sysconf(_SC_LEVEL3_CACHE_SIZE); size > 0)
    last_level = size;
#endif
  if (bytes <= 4 * megabyte)
    return Residence::own_cache;
  return 2 * bytes * MpiSession::ranks_on_this_machine() <= last_level ? Residence::shared_cache
                                                                       : Residence::main_memory;
}

inline void prefetch(const Pack *address)
{
  constexpr int for_reading = 0;
  constexpr int into_second_level = 2;
  __builtin_prefetch(address, for_reading, into_second_level);
}

/// A store that bypasses the caches saves reading the old value from memory.
inline void store(Pack &target, const Pack &value, [[maybe_unused]] bool bypasses_cache)
{
#ifdef __SSE2__
  if (auto *const address = reinterpret_cast<double *>(&target); bypasses_cache)
#if defined(__AVX512F__)
    return _mm512_stream_pd(address, value);
#elif defined(__AVX__)
    return _mm256_stream_pd(address, value);
#else
    return _mm_stream_pd(address, value);
#endif
#endif
  target = value;
}
} // namespace anechoic::collocation
