#pragma once

#include <filesystem>

namespace anechoic
{
/// While it lives, Gmsh's API holds the mesh of this file. Gmsh would run a file that is not a
/// mesh as a script, and any options file beside it; this never lets it.
class GmshFile
{
public:
  /// Throws BadValue.
  explicit GmshFile(const std::filesystem::path &file);

private:
  struct Session
  {
    Session();
    ~Session();
    Session(const Session &) = delete;
    Session &operator=(const Session &) = delete;
  } session;
};
} // namespace anechoic
