#include "input/prm_scanner.h"

#include "input/text_file.h"
#include "support/errors.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
namespace
{
constexpr std::size_t deepest_include = 20;
constexpr std::size_t most_files = 1000;
constexpr std::size_t deepest_section = 10;

/// `\#` is a literal #.
std::string without_comment(const std::string &line)
{
  std::string code;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    code += line.compare(i, 2, "\\#") == 0 ? line[++i] : line[i];
  return code;
}

bool touches_comment(const std::string &line)
{
  const std::string code = without_comment(line + ' ');
  return !code.empty() && code.back() != ' ' && code.back() != '\t';
}

bool begins_statement(const std::string &line)
{
  const std::string words = folded(line);
  return words == "end" || words.rfind("set ", 0) == 0 || words.rfind("subsection ", 0) == 0 ||
         words.rfind("include ", 0) == 0;
}

class Scanner
{
public:
  ScannedCase result;

  void scan(const std::filesystem::path &file, const Place &named_at)
  {
    const std::vector<std::string> lines =
        at_place(named_at, [&] { return read_lines(file, largest_case_file); });
    std::error_code ignored;
    for (const std::filesystem::path &outer : open_files)
      if (std::filesystem::equivalent(outer, file, ignored))
        throw input_error(named_at,
                          fmt::format("'{}' includes itself. Remove this line.", file.string()));
    if (open_files.size() > deepest_include || result.files.size() == most_files)
      throw input_error(
          named_at, fmt::format("a case may include at most {} files, nested {} deep. Merge some.",
                                most_files, deepest_include));
    open_files.push_back(file);
    result.files.push_back(file);

    const std::size_t outer_depth = sections.size();
    for (std::size_t i = 0; i < lines.size(); ++i)
    {
      const Place place{fmt::format("{}:{}", file.string(), i + 1)};
      std::string line = trimmed(without_comment(lines[i]));
      while (!line.empty() && line.back() == '\\')
      {
        const std::string next = i + 1 < lines.size() ? trimmed(without_comment(lines[++i])) : "";
        refuse_if(next.empty() || begins_statement(next), place,
                  "ends in '\\', which would join the next line to it. Remove that.");
        line.pop_back();
        line += next;
      }
      if (!line.empty())
        scan_line(line, place, outer_depth, touches_comment(lines[i]));
    }
    if (sections.size() > outer_depth)
      throw input_error(section_places.back(),
                        fmt::format("subsection '{}' is never closed. Add 'end' after its keys.",
                                    sections.back()));
    open_files.pop_back();
  }

private:
  void scan_line(const std::string &line, const Place &place, std::size_t outer_depth,
                 bool comment_touches)
  {
    const std::size_t word_end = std::min(line.find_first_of(" \t"), line.size());
    const std::string word = folded(line.substr(0, word_end));
    const std::string rest = trimmed(line.substr(word_end));
    std::vector<Statement> &statements = result.statements;
    const std::size_t equals = rest.find('=');

    if (word == "set" && equals != std::string::npos)
    {
      statements.push_back(
          {sections, trimmed(rest.substr(equals + 1)), place.text, open_files, comment_touches});
      statements.back().path.push_back(trimmed(rest.substr(0, equals)));
    }
    else if (word == "subsection" && !rest.empty())
    {
      if (sections.size() == deepest_section)
        throw input_error(
            section_places[1],
            fmt::format("subsection '{}' is never closed. Add 'end' after its keys.", sections[1]));
      sections.push_back(rest);
      section_places.push_back(place);
      statements.push_back({sections, std::nullopt, place.text, open_files});
    }
    else if (word == "end" && rest.empty())
    {
      if (sections.size() == outer_depth)
        throw input_error(place, "this 'end' closes no subsection. Remove it.");
      sections.pop_back();
      section_places.pop_back();
    }
    else if (word == "include" && !rest.empty())
      scan(open_files.back().parent_path() / rest, place);
    else
      throw input_error(place, fmt::format("cannot understand '{:.80}'. Write 'set KEY = VALUE', "
                                           "'subsection NAME', 'end' or 'include FILE'.",
                                           line));
  }

  std::vector<std::string> sections;
  std::vector<Place> section_places;
  std::vector<std::filesystem::path> open_files;
};
} // namespace

ScannedCase scan_prm_file(const std::filesystem::path &file)
{
  Scanner scanner;
  scanner.scan(file, {"the case file"});
  return scanner.result;
}

Statement scan_override(const std::string &assignment)
{
  const std::size_t equals = assignment.find('=');
  const std::vector<std::string> path = split(assignment.substr(0, equals), "/");
  if (equals == std::string::npos || path.empty() || assignment.find('\n') != std::string::npos)
    throw input_error({"--set"}, fmt::format("cannot understand '{}'. Write it like "
                                             "--set \"Mesh/Refinements=2\".",
                                             assignment));
  return {path, trimmed(assignment.substr(equals + 1)), "--set", {}};
}
} // namespace anechoic
