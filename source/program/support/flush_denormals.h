#pragma once

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

namespace anechoic
{
/// Ahead of a wave, and long after it has left, values underflow; processors are slow on those.
class FlushDenormals
{
#ifdef __SSE2__
public:
  FlushDenormals()
  {
    _mm_setcsr(previous | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
  }
  ~FlushDenormals()
  {
    _mm_setcsr(previous);
  }
  FlushDenormals(const FlushDenormals &) = delete;
  FlushDenormals &operator=(const FlushDenormals &) = delete;

private:
  unsigned int previous = _mm_getcsr();
#endif
};
} // namespace anechoic
