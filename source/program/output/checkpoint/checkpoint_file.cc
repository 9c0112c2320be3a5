#include "output/checkpoint/checkpoint_file.h"

#include "output/checkpoint/shared_file.h"
#include "support/files.h"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <numeric>
#include <unordered_map>

namespace anechoic
{
namespace
{
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

constexpr std::string_view mark = "anechoic checkpoint ";
constexpr std::string_view format = "2\n";
constexpr int present_version = format[0] - '0';

using Ids = std::vector<std::uint64_t>;
using Transfer = std::function<void(std::size_t, Record &)>;
using RecordHead = std::array<std::uint64_t, 2>;

template <typename T>
std::string_view bytes_of(const T *values, std::size_t count)
{
  return {reinterpret_cast<const char *>(values), count * sizeof(T)};
}

template <typename T>
bool read_into(std::istream &stream, T *values, std::size_t count)
{
  return static_cast<bool>(stream.read(reinterpret_cast<char *>(values),
                                       static_cast<std::streamsize>(count * sizeof(T))));
}

/// Turns a BadValue into the refusal of a damaged file, on every rank.
void read_or_refuse(const std::filesystem::path &file, const Communicator &communicator,
                    const std::function<void()> &read)
{
  communicator.agree(
      [&]
      {
        try
        {
          read();
        }
        catch (const BadValue &fault)
        {
          throw input_error({file.string()},
                            fmt::format("the checkpoint is damaged: {}. Put a copy in its place, "
                                        "or start again with --overwrite.",
                                        fault.what()));
        }
      });
}

void require_checksum(const std::filesystem::path &file, const Block &block)
{
  if (!(checksum_of(file, block.offset, block.checksum.length) == block.checksum))
    throw BadValue("its values do not match their checksum");
}

class Writer final : public StateArchive
{
public:
  Writer(const std::filesystem::path &draft, const Communicator &ranks)
      : file(draft, ranks), communicator(ranks)
  {
    communicator.on_root([&] { file.write_at(0, std::string(mark).append(format)); });
  }

  bool is_loading() const override { return false; }
  int version() const override { return present_version; }

  void common(const std::function<void(Record &)> &transfer) override
  {
    cells(Ids(communicator.is_root() ? 1 : 0),
          [&](std::size_t, Record &record) { transfer(record); });
  }

  /// The first pass only measures, so that no rank needs a second copy of its state.
  void cells(const Ids &ids, const Transfer &transfer) override
  {
    std::uint64_t length = 0;
    serialize(ids, transfer, [&](std::string_view bytes) { length += bytes.size(); });
    const Ids lengths = gathered({length});
    Block own{
        std::accumulate(lengths.begin(), lengths.begin() + communicator.rank(), end), {}, 0, 0};
    end = std::accumulate(lengths.begin(), lengths.end(), end);
    communicator.agree(
        [&]
        {
          if (ids.empty())
            return;

          std::string chunk;
          const auto write_chunk = [&]
          {
            file.write_at(own.offset + own.checksum.length, chunk);
            own.checksum.add(chunk);
            chunk.clear();
          };
          serialize(ids, transfer,
                    [&](std::string_view bytes)
                    {
                      if (chunk.append(bytes).size() > 1 << 20)
                        write_chunk();
                    });
          write_chunk();
          own.least_id = *std::min_element(ids.begin(), ids.end());
          own.largest_id = *std::max_element(ids.begin(), ids.end());
        });

    const Ids all =
        gathered({own.offset, own.checksum.length, own.checksum.crc, own.least_id, own.largest_id});
    std::vector<Block> &blocks = sections.emplace_back();
    for (std::size_t i = 0; i < all.size(); i += 5)
      if (all[i + 1] > 0)
        blocks.push_back({all[i], {all[i + 1], all[i + 2]}, all[i + 3], all[i + 4]});
  }

  void finish(Manifest manifest)
  {
    manifest.sections = sections;
    communicator.on_root(
        [&]
        {
          const std::string bytes = encode(manifest);
          Checksum checksum;
          checksum.add(bytes);
          file.write_at(end, bytes);
          file.write_at(end + bytes.size(), bytes_of(&checksum, 1));
        });
    file.close();
  }

private:
  template <typename Take>
  static void serialize(const Ids &ids, const Transfer &transfer, const Take &take)
  {
    std::vector<double> numbers;
    for (std::size_t cell = 0; cell < ids.size(); ++cell)
    {
      numbers.clear();
      Record record(numbers, false);
      transfer(cell, record);
      const RecordHead head{ids[cell], numbers.size()};
      take(bytes_of(head.data(), head.size()));
      take(bytes_of(numbers.data(), numbers.size()));
    }
  }

  Ids gathered(const Ids &own) const
  {
    Ids all(own.size() * communicator.size());
    const auto count = static_cast<int>(own.size());
    MPI_Allgather(own.data(), count, MPI_UINT64_T, all.data(), count, MPI_UINT64_T,
                  communicator.handle());
    return all;
  }

  SharedFile file;
  Communicator communicator;
  std::uint64_t end = mark.size() + format.size();
  std::vector<std::vector<Block>> sections;
};

class Reader final : public StateArchive
{
public:
  Reader(std::filesystem::path checkpoint, const Manifest &manifest, const Communicator &ranks)
      : file(std::move(checkpoint)), file_version(manifest.version), sections(manifest.sections),
        communicator(ranks)
  {
  }

  bool is_loading() const override { return true; }
  int version() const override { return file_version; }

  void common(const std::function<void(Record &)> &transfer) override
  {
    cells({0}, [&](std::size_t, Record &record) { transfer(record); });
  }

  void cells(const Ids &ids, const Transfer &transfer) override
  {
    read_or_refuse(file, communicator,
                   [&]
                   {
                     if (next_section == sections.size())
                       throw BadValue("a part is missing");
                     std::unordered_map<std::uint64_t, std::size_t> missing;
                     for (std::size_t cell = 0; cell < ids.size(); ++cell)
                       missing[ids[cell]] = cell;
                     for (const Block &block : sections[next_section++])
                       if (std::any_of(ids.begin(), ids.end(),
                                       [&](std::uint64_t id)
                                       { return id >= block.least_id && id <= block.largest_id; }))
                         read_block(block, missing, transfer);
                     if (!missing.empty())
                       throw BadValue("some cells are missing");
                   });
  }

private:
  void read_block(const Block &block, std::unordered_map<std::uint64_t, std::size_t> &missing,
                  const Transfer &transfer) const
  {
    require_checksum(file, block);
    std::ifstream stream(file, std::ios::binary);
    stream.seekg(static_cast<std::streamoff>(block.offset));
    std::vector<double> numbers;
    for (std::uint64_t done = 0; done < block.checksum.length;)
    {
      RecordHead head{};
      if (!read_into(stream, head.data(), head.size()) ||
          head[1] > block.checksum.length / sizeof(double))
        throw BadValue("a record is cut short");
      numbers.resize(head[1]);
      if (!read_into(stream, numbers.data(), numbers.size()))
        throw BadValue("a record is cut short");
      done += sizeof(head) + sizeof(double) * numbers.size();
      if (const auto cell = missing.find(head[0]); cell != missing.end())
      {
        Record record(numbers, true);
        transfer(cell->second, record);
        missing.erase(cell);
      }
    }
  }

  std::filesystem::path file;
  int file_version;
  const std::vector<std::vector<Block>> &sections;
  Communicator communicator;
  std::size_t next_section = 0;
};

Manifest manifest_in(const std::filesystem::path &file)
{
  std::ifstream stream(file, std::ios::binary);
  std::string first_line(mark.size() + format.size(), '\0');
  if (!read_into(stream, first_line.data(), first_line.size()) || first_line.rfind(mark, 0) != 0)
    throw BadValue("it lacks the header of a checkpoint");
  const int version = first_line[mark.size()] - '0';
  refuse_if(version < 1 || version > present_version || first_line.back() != '\n', {file.string()},
            "the checkpoint has a format that this version does not know. Resume it with the "
            "version that wrote it, or a later one.");

  Checksum expected;
  const auto end = static_cast<std::uint64_t>(
      stream.seekg(-static_cast<std::streamoff>(sizeof(expected)), std::ios::end).tellg());
  if (!read_into(stream, &expected, 1) || expected.length > end || expected.length == 0 ||
      !(checksum_of(file, end - expected.length, expected.length) == expected))
    throw BadValue("it is cut short, or its table of contents does not match its checksum");
  std::string bytes(expected.length, '\0');
  read_into(stream.seekg(static_cast<std::streamoff>(end - expected.length)), bytes.data(),
            bytes.size());
  Manifest manifest = decode_manifest(bytes);
  manifest.version = version;
  return manifest;
}

/// The ranks share the blocks, and none reads those that it is likely to have written itself.
void require_intact(const std::filesystem::path &draft, const Communicator &communicator)
{
  communicator.agree(
      [&]
      {
        try
        {
          for (const std::vector<Block> &blocks : manifest_in(draft).sections)
            for (std::size_t i = (communicator.rank() + 1) % communicator.size(); i < blocks.size();
                 i += communicator.size())
              require_checksum(draft, blocks[i]);
        }
        catch (const BadValue &fault)
        {
          throw write_error(draft, fmt::format("it does not read back as it was written, since {}. "
                                               "Any earlier checkpoint is kept",
                                               fault.what()));
        }
      });
}
} // namespace

void write_checkpoint(const std::filesystem::path &file, Manifest manifest,
                      const StateTransfer &transfer_state, const Communicator &communicator)
{
  const std::filesystem::path draft = draft_of(file);
  try
  {
    Writer writer(draft, communicator);
    transfer_state(writer);
    writer.finish(std::move(manifest));
    require_intact(draft, communicator);
  }
  catch (const Error &)
  {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    throw;
  }
  communicator.on_root([&] { put_in_place(draft, file); });
}

Manifest read_manifest(const std::filesystem::path &file, const Communicator &communicator)
{
  Manifest manifest;
  read_or_refuse(file, communicator, [&] { manifest = manifest_in(file); });
  return manifest;
}

void load_state(const std::filesystem::path &file, const Manifest &manifest,
                const StateTransfer &transfer_state, const Communicator &communicator)
{
  Reader reader(file, manifest, communicator);
  transfer_state(reader);
}
} // namespace anechoic
