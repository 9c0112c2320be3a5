#include "output/sign_of_life.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
SignOfLife::SignOfLife(Console &console)
    : notes(std::async(
          std::launch::async,
          [&console, ended = end.get_future()]
          {
            const auto start = std::chrono::steady_clock::now();
            for (int seconds = 2; ended.wait_until(start + std::chrono::seconds(seconds)) ==
                                  std::future_status::timeout;
                 seconds += std::clamp(seconds, 8, 60))
              console.note(fmt::format(
                  "setting up the mesh, the layers and the solver; {} s so far\n", seconds));
          }))
{
}

SignOfLife::~SignOfLife()
{
  end.set_value();
}
} // namespace anechoic
