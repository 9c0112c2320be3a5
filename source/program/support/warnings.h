#pragma once

#include "support/errors.h"

#include <algorithm>
#include <set>
#include <vector>

namespace anechoic
{
/// What the user should know before a run. Reading, planning and building a solver all add to it.
class Warnings
{
public:
  void add(const Place &place, const std::string &message)
  {
    if (std::find(all.begin(), all.end(), place.says(message)) == all.end())
      all.push_back(place.says(message));
  }

  /// For what may hold at many faces: only the first warning on a @p topic about a key is kept.
  void add_once(const std::string &topic, const Place &place, const std::string &message)
  {
    if (topics.insert(place.says(topic)).second)
      add(place, message);
  }

  const std::vector<std::string> &texts() const { return all; }

private:
  std::vector<std::string> all;
  std::set<std::string> topics;
};
} // namespace anechoic
