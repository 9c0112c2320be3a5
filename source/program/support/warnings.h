#pragma once

#include "support/errors.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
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

  /// For an echo that is predicted to be @p excess times its target. The echo meter has the last
  /// word on these.
  void add_forecast(const Place &place, const std::string &message, double excess)
  {
    add(place, message);
    excesses[place.says(message)] = excess;
  }

  /// Removes and returns the forecasts whose excess is below @p limit.
  std::vector<std::string> take_forecasts_below(double limit)
  {
    const auto first =
        std::stable_partition(all.begin(), all.end(),
                              [&](const std::string &text)
                              { return excesses.count(text) == 0 || excesses[text] >= limit; });
    std::vector<std::string> taken(first, all.end());
    all.erase(first, all.end());
    return taken;
  }

  const std::vector<std::string> &texts() const { return all; }

private:
  std::vector<std::string> all;
  std::set<std::string> topics;
  std::map<std::string, double> excesses;
};
} // namespace anechoic
