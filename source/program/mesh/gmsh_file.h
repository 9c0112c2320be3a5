#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace anechoic
{
/// Gmsh's API may be called while this lives.
struct GmshSession
{
  GmshSession();
  ~GmshSession();
  GmshSession(const GmshSession &) = delete;
  GmshSession &operator=(const GmshSession &) = delete;

private:
  static inline int n_open = 0;
};

/// From order 3 on, Gmsh reports that a table of a prism is incomplete, which nothing here reads.
/// After this call its errors no longer throw, so check the results of its functions.
void tolerate_high_order_prisms();

/// What a mesh file holds, in Gmsh's types of element.
struct GmshFile
{
  /// The node tags of all elements of each type, in a row.
  using Elements = std::map<int, std::vector<std::size_t>>;

  struct PhysicalGroup
  {
    int number = 0;
    std::string name;
    Elements facets;
    /// Any face of the boundary whose corners are all among these belongs to the group too.
    std::set<std::size_t> nodes;
  };

  std::vector<std::size_t> node_tags;
  std::vector<double> coordinates; ///< three for each node
  int dimension = 0;               ///< the highest that has elements
  Elements cells;
  std::vector<PhysicalGroup> groups;
  std::vector<PhysicalGroup> cell_groups; ///< Their facets are cells.
};

/// Gmsh would run a file that is not a mesh as a script, and any options file beside it; this never
/// lets it. It also trusts the counts in a file, so it reads in a process of its own. Needs a
/// GmshSession. Throws BadValue.
GmshFile read_gmsh_file(const std::filesystem::path &file);
} // namespace anechoic
