#include "input/adcirc_file.h"

#include "input/line_cursor.h"
#include "input/text_file.h"

#include <unordered_map>

namespace anechoic
{
namespace
{
bool is_adcirc_file(const std::vector<std::string> &lines)
{
  try
  {
    LineCursor cursor(lines, "!", 1);
    const std::size_t n_words = cursor.next(2, "").size();
    const bool has_counts = cursor.whole_number(0) > 0 && cursor.whole_number(1) > 2;
    // A table would have as many columns in the next row.
    return has_counts && cursor.next(4, "").size() != n_words && cursor.whole_number(0) == 1;
  }
  catch (const BadValue &)
  {
    return false;
  }
}

AdcircFile read_adcirc_file(const std::vector<std::string> &lines)
{
  LineCursor cursor(lines, "!", 1);
  cursor.next(2, "the numbers of elements and of nodes");
  const std::size_t n_triangles = cursor.whole_number(0);
  const std::size_t n_nodes = cursor.whole_number(1);

  AdcircFile file;
  std::unordered_map<std::size_t, std::size_t> indices;
  while (file.nodes.size() < n_nodes)
  {
    cursor.next(4, "a node's number, x, y and depth");
    if (!indices.emplace(cursor.whole_number(0), file.nodes.size()).second)
      throw cursor.mistake("this node comes twice. Number the nodes again.");
    file.nodes.push_back({{cursor.number(1), cursor.number(2), cursor.number(3)}});
  }
  const auto node_in = [&](std::size_t word)
  {
    const auto found = indices.find(cursor.whole_number(word));
    if (found == indices.end())
      throw cursor.mistake("there is no such node. Write the file again.");
    return found->second;
  };
  while (file.triangles.size() < n_triangles)
  {
    cursor.next(5, "an element's number, 3, and its three nodes");
    if (cursor.whole_number(1) != 3)
      throw cursor.mistake(
          "this element is no triangle. Split it, or convert the mesh to Gmsh's format.");
    file.triangles.push_back({node_in(2), node_in(3), node_in(4)});
  }

  const auto read_count = [&](const char *content)
  {
    cursor.next(1, content);
    return cursor.whole_number(0);
  };
  for (auto *const boundaries : {&file.open_boundaries, &file.land_boundaries})
  {
    const std::size_t n_parts = cursor.has_more() ? read_count("the number of boundaries") : 0;
    if (cursor.has_more())
      read_count("the number of their nodes");
    while (boundaries->size() < n_parts)
    {
      std::vector<std::size_t> &nodes = boundaries->emplace_back();
      for (const std::size_t count = read_count("the number of a boundary's nodes");
           nodes.size() < count;)
      {
        cursor.next(1, "a node of a boundary");
        nodes.push_back(node_in(0));
      }
    }
  }
  return file;
}
} // namespace

std::optional<AdcircFile> adcirc_file_at(const std::filesystem::path &file)
{
  if (!is_adcirc_file(first_lines(file)))
    return std::nullopt;
  return read_adcirc_file(read_lines(file, largest_data_file));
}
} // namespace anechoic
