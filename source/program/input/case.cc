#include "input/case.h"

#include <cctype>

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

std::string Case::scalar_key() const
{
  const std::string &key = equation->fields.key;
  return static_cast<char>(std::toupper(key[0])) + key.substr(1);
}

std::string Case::incoming_scalar_path(const BoundarySettings &boundary) const
{
  return path_of(boundary, "Incoming " + equation->fields.key);
}

std::string path_of(const BoundarySettings &boundary, const std::string &key)
{
  return "Boundaries/" + boundary.name + "/" + key;
}
} // namespace anechoic
