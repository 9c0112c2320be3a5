#include "support/stop_signals.h"

#include <csignal>

namespace anechoic
{
namespace
{
volatile std::sig_atomic_t is_requested = 0;

void note_request(int /*signal*/)
{
  is_requested = 1;
}
} // namespace

void catch_stop_signals()
{
  struct sigaction action = {};
  action.sa_handler = note_request;
  action.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &action, nullptr);
  action.sa_flags |= static_cast<int>(SA_RESETHAND);
  sigaction(SIGINT, &action, nullptr);
}

bool stop_is_requested()
{
  return is_requested != 0;
}
} // namespace anechoic
