#pragma once

#include "output/console.h"

#include <future>

namespace anechoic
{
/// While it lives, a thread notes now and then that the set-up is still going on. Nothing else may
/// use the console meanwhile.
class SignOfLife
{
public:
  explicit SignOfLife(Console &console);
  ~SignOfLife();
  SignOfLife(const SignOfLife &) = delete;
  SignOfLife &operator=(const SignOfLife &) = delete;

private:
  std::promise<void> end;
  std::future<void> notes;
};
} // namespace anechoic
