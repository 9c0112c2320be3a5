#pragma once

#include "support/errors.h"

#include <cstdint>
#include <functional>
#include <vector>

namespace anechoic
{
/// A list of numbers that is being written or read. One function serves both ways, so the two
/// cannot fall out of step.
class Record
{
public:
  Record(std::vector<double> &list, bool loads) : is_loading(loads), numbers(list) {}

  void operator()(double &value)
  {
    if (!is_loading)
      numbers.push_back(value);
    else if (next < numbers.size())
      value = numbers[next++];
    else
      throw BadValue("it holds too few values");
  }

  void operator()(std::int64_t &count)
  {
    auto value = static_cast<double>(count);
    (*this)(value);
    if (!(value >= 0 && value < 1e18))
      throw BadValue("a count is out of range");
    count = static_cast<std::int64_t>(value);
  }

  /// With its length.
  void operator()(std::vector<double> &values)
  {
    auto length = static_cast<double>(values.size());
    (*this)(length);
    if (!(length >= 0 && (!is_loading || length <= static_cast<double>(numbers.size()))))
      throw BadValue("it holds too few values");
    values.resize(static_cast<std::size_t>(length));
    for (double &value : values)
      (*this)(value);
  }

  /// Whether all has been read. An earlier release's record lacks what was added at its end.
  bool is_exhausted() const { return is_loading && next == numbers.size(); }

  const bool is_loading;

private:
  std::vector<double> &numbers;
  std::size_t next = 0;
};

/// Where a solver saves its state, or loads it from. All ranks make the same calls. The functions
/// that they pass must not communicate, and in saving may be called twice.
class StateArchive
{
public:
  virtual ~StateArchive() = default;

  virtual bool is_loading() const = 0;

  /// The version of the format. Version 1 had other auxiliary fields in the unsplit PML.
  virtual int version() const = 0;

  /// For what every rank holds alike.
  virtual void common(const std::function<void(Record &)> &transfer) = 0;

  /// For this rank's cells, by their places in @p ids.
  /// @param ids that are the same on any number of ranks
  virtual void cells(const std::vector<std::uint64_t> &ids,
                     const std::function<void(std::size_t, Record &)> &transfer) = 0;
};
} // namespace anechoic
