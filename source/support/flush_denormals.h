#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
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
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
  }
  ~FlushDenormals()
  {
    _MM_SET_FLUSH_ZERO_MODE(previous);
  }
  FlushDenormals(const FlushDenormals &) = delete;
  FlushDenormals &operator=(const FlushDenormals &) = delete;

private:
  unsigned int previous = _MM_GET_FLUSH_ZERO_MODE();
#endif
};
} // namespace anechoic
