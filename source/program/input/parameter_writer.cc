#include "input/parameter_writer.h"

#include "input/keys.h"
#include "support/text.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <sstream>

namespace anechoic
{
namespace
{
Case defaults(const std::string &boundary_name)
{
  Case settings;
  settings.boundaries.emplace_back().name = boundary_name;
  if (boundary_name == "NAME")
    settings.relaxations.emplace_back().name = boundary_name;
  return settings;
}

std::string escaped(const std::string &text)
{
  std::string result;
  for (const char letter : text)
    result += letter == '#' ? "\\#" : std::string(1, letter);
  return result;
}

std::string comment(const std::string &text, const std::string &indent)
{
  constexpr std::size_t line_length = 90;
  std::istringstream words(text);
  std::vector<std::string> lines{indent + "#"};
  for (std::string word; words >> word;)
  {
    if (lines.back().size() + word.size() >= line_length)
      lines.push_back(indent + "#");
    lines.back() += " " + word;
  }
  return join(lines, "\n") + "\n";
}

std::string prm_text(Case &settings, bool as_reference)
{
  std::string text;
  std::vector<std::string> open;
  const auto indent = [&] { return std::string(2 * open.size(), ' '); };
  const auto close_down_to = [&](std::size_t depth)
  {
    while (open.size() > depth)
    {
      open.pop_back();
      text += indent() + "end\n";
    }
  };

  for (const Section &section : sections_of(settings))
  {
    std::string body;
    const std::string key_indent(2 * section.path.size(), ' ');
    for (const Key &key : section.keys)
    {
      const std::string value = escaped(key.write());
      if (as_reference)
        body += comment(fmt::format("{} Takes {}.", key.description, key.values), key_indent);
      // What is still auto after set-up does not apply to the case.
      if (as_reference || (!value.empty() && value != "auto"))
        body += key_indent + trimmed(fmt::format("set {} = {}", key.name, value)) + "\n";
    }
    if (body.empty())
      continue;
    close_down_to(!open.empty() && open[0] == section.path[0] ? 1 : 0);
    while (open.size() < section.path.size())
    {
      const std::string &name = section.path[open.size()];
      text += fmt::format("{}subsection {}\n", open.empty() ? "\n" : indent(), escaped(name));
      open.push_back(name);
    }
    text += body;
  }
  close_down_to(0);
  return text;
}
} // namespace

std::string parameter_file_text(Case settings)
{
  return prm_text(settings, false);
}

std::string reference_as_prm()
{
  Case settings = defaults("far field");
  return prm_text(settings, true);
}

std::string reference_as_markdown()
{
  Case settings = defaults("NAME");
  std::string text = "# Parameters\n\nThis page is the output of `anechoic parameters --format "
                     "markdown`. [Writing a case](cases.md) explains the syntax.\n";
  for (const Section &section : sections_of(settings))
  {
    text += fmt::format("\n## {}\n\n| key | default | values | meaning |\n|---|---|---|---|\n",
                        section.path.empty() ? "Top level" : join(section.path, "/"));
    for (const Key &key : section.keys)
      text += fmt::format("| {} | {} | {} | {} |\n", key.name, key.write(), key.values,
                          key.description);
  }
  return text;
}

std::string reference_as_json()
{
  Case settings = defaults("NAME");
  nlohmann::ordered_json root;
  for (const Section &section : sections_of(settings))
  {
    nlohmann::ordered_json *node = &root;
    for (const std::string &name : section.path)
      node = &(*node)[name];
    for (const Key &key : section.keys)
      (*node)[key.name] = {
          {"default", key.write()}, {"values", key.values}, {"description", key.description}};
  }
  return root.dump(2) + "\n";
}
} // namespace anechoic
