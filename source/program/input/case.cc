#include "input/case.h"

#include <algorithm>

namespace anechoic
{
Place Case::place(const std::string &path) const
{
  for (std::string known = path;; known.resize(known.rfind('/')))
  {
    if (const auto origin = origins.find(known); origin != origins.end())
      return {origin->second + ": " + path};
    if (known.find('/') == std::string::npos)
      return {file.string() + ": " + path};
  }
}

Place Case::place(const BoundarySettings &boundary, const std::string &key) const
{
  return place(path_of(boundary, key));
}

void Case::warn(const Place &place, const std::string &message)
{
  const std::string warning = place.says(message);
  if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end())
    warnings.push_back(warning);
}

void Case::warn_once(const std::string &topic, const Place &place, const std::string &message)
{
  if (warned_topics.insert(place.says(topic)).second)
    warn(place, message);
}

std::string path_of(const BoundarySettings &boundary, const std::string &key)
{
  return "Boundaries/" + boundary.name + "/" + key;
}
} // namespace anechoic
