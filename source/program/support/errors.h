#pragma once

#include <stdexcept>
#include <string>

namespace anechoic
{
enum class ExitStatus
{
  done = 0,
  system_failure = 1,
  bad_input = 2,
  diverged = 3,
  stopped = 4
};

/// A failure that is reported to the user. Every rank must throw it, or the others would wait for
/// ever: wrap code that fails on local data in Communicator::agree().
class Error : public std::runtime_error
{
public:
  Error(ExitStatus exit_status, const std::string &message)
      : std::runtime_error(message), status(exit_status)
  {
  }

  ExitStatus status;
};

/// Where something stands in the input: "pulse.prm:12: Mesh/Cells".
struct Place
{
  std::string text;

  std::string says(const std::string &message) const { return text + ": " + message; }
};

inline Error input_error(const Place &place, const std::string &message)
{
  return {ExitStatus::bad_input, place.says(message)};
}

inline void refuse_if(bool is_so, const Place &place, const std::string &message)
{
  if (is_so)
    throw input_error(place, message);
}

/// A mistake found by code that does not know where its text came from; the caller adds the place.
class BadValue : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/// Calls @p function, and turns a BadValue into an input error at @p place.
template <typename Function>
auto at_place(const Place &place, const Function &function)
{
  try
  {
    return function();
  }
  catch (const BadValue &mistake)
  {
    throw input_error(place, mistake.what());
  }
}
} // namespace anechoic
