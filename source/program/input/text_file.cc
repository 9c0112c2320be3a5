#include "input/text_file.h"

#include "support/errors.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <optional>

namespace anechoic
{
namespace
{
std::optional<std::string> to_utf8(std::string bytes, const char *encoding)
{
  std::string text(2 * bytes.size(), '\0');
  char *in = bytes.data();
  char *out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0)
    return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// With one byte for each ASCII letter, and no byte-order mark.
std::optional<std::string> narrowed(std::string bytes)
{
  const auto starts_with = [&](const char *mark) { return bytes.rfind(mark, 0) == 0; };
  if (starts_with("\xFF\xFE") || starts_with("\xFE\xFF"))
    return to_utf8(std::move(bytes), "UTF-16");
  // Without its mark, UTF-16 shows by the zero in its first letter.
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
    return to_utf8(bytes, bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE");
  if (starts_with("\xEF\xBB\xBF"))
    bytes.erase(0, 3);
  return bytes;
}

/// Line by line, since a comment pasted in from elsewhere must not garble a path. Keys and numbers
/// are ASCII, so a wrong guess at the code page can only garble a name.
void decode(std::string &line)
{
  if (std::none_of(line.begin(), line.end(), [](unsigned char byte) { return byte > 127; }))
    return;
  if (!to_utf8(line, "UTF-8"))
    line = *to_utf8(line, "ISO-8859-1");
  // Text that is copied from a web page has no-break spaces.
  boost::replace_all(line, "\xC2\xA0", " ");
}

std::vector<std::string> lines_of(const std::string &text)
{
  std::vector<std::string> lines(1);
  char previous = 0;
  for (const char letter : text)
  {
    if (letter == '\r' || (letter == '\n' && previous != '\r'))
      lines.emplace_back();
    else if (letter != '\n')
      lines.back() += letter;
    previous = letter;
  }
  std::for_each(lines.begin(), lines.end(), decode);
  return lines;
}

void require_size(const std::filesystem::path &path, std::uintmax_t size, std::size_t largest_size)
{
  if (size > largest_size)
    throw BadValue(
        fmt::format("'{}' is larger than the limit of {} MB. Check the name, or thin the data out.",
                    path.string(), largest_size / 1'000'000));
}
} // namespace

std::ifstream open_input_file(const std::filesystem::path &path, std::size_t largest_size)
{
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw BadValue(fmt::format("'{}' is a folder. Name a file.", path.string()));
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw BadValue(fmt::format("cannot read '{}': {}. Check the name; one in a case is relative "
                               "to the case file.",
                               path.string(), std::strerror(errno)));
  std::error_code no_size;
  if (const std::uintmax_t size = std::filesystem::file_size(path, no_size); !no_size)
    require_size(path, size, largest_size);
  return file;
}

std::vector<std::string> read_lines(const std::filesystem::path &path, std::size_t largest_size)
{
  std::ifstream file = open_input_file(path, largest_size);
  // A pipe or a device tells no size, and may never end.
  std::string bytes;
  for (std::string chunk(1 << 16, '\0'); file && bytes.size() <= largest_size;)
    bytes.append(chunk, 0,
                 file.read(chunk.data(), static_cast<std::streamsize>(chunk.size())).gcount());
  require_size(path, bytes.size(), largest_size);
  const std::optional<std::string> text = narrowed(std::move(bytes));
  if (!text || text->find('\0') != std::string::npos)
    throw BadValue(fmt::format("'{}' is not a text file. Save it as UTF-8.", path.string()));

  return lines_of(*text);
}

std::vector<std::string> first_lines(const std::filesystem::path &path)
{
  std::string bytes(1 << 14, '\0');
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored))
    return {};
  bytes.resize(std::ifstream(path, std::ios::binary)
                   .read(bytes.data(), static_cast<std::streamsize>(bytes.size()))
                   .gcount());
  return lines_of(narrowed(std::move(bytes)).value_or(""));
}
} // namespace anechoic
