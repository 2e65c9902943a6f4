#include "spikeloop/core/io/block_file.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <fstream>

#include "spikeloop/core/error.h"
#include "spikeloop/core/io/draft.h"
#include "spikeloop/core/io/files.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

struct BlockHead {
  std::uint32_t size = 0;
  std::uint32_t payload_checksum = 0;
  std::uint32_t head_checksum = 0;  ///< Tells a damaged size from a file that was cut off.
};

std::uint32_t Checksum(const void* data, std::size_t size) {
  return static_cast<std::uint32_t>(crc32_z(0, static_cast<const Bytef*>(data), size));
}

std::unique_ptr<std::istream> Open(const std::filesystem::path& path) {
  auto file = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*file) ThrowFileError("read", path);
  return file;
}

std::string HeadOf(std::string_view payload) {
  if (payload.size() > limits::kCheckpointBytes) {
    throw UserError(Refusal::kOverLimit, "{} bytes of state are more than the limit of {}",
                    payload.size(), limits::kCheckpointBytes);
  }
  BlockHead head{static_cast<std::uint32_t>(payload.size()),
                 Checksum(payload.data(), payload.size())};
  head.head_checksum = Checksum(&head, offsetof(BlockHead, head_checksum));
  return {reinterpret_cast<const char*>(&head), sizeof head};
}

}  // namespace

std::string FileHeader(const FileFormat& format) {
  return fmt::format("spikeloop {} {}\n", format.name, format.version);
}

std::string FileBlock(std::string_view payload) { return HeadOf(payload).append(payload); }

BlockReader::BlockReader(const std::filesystem::path& path, const FileFormat& format)
    : BlockReader(Open(path), path.string(), format) {}

BlockReader::BlockReader(std::unique_ptr<std::istream> input, std::string name,
                         const FileFormat& format)
    : input_(std::move(input)), name_(std::move(name)) {
  std::array<char, 64> line{};
  input_->getline(line.data(), line.size());
  const std::vector<std::string_view> words = Split(line.data(), ' ');
  int version = 0;
  if (input_->good() && words.size() == 3 && words[0] == "spikeloop") {
    const char* end = words[2].data() + words[2].size();
    if (std::from_chars(words[2].data(), end, version).ptr != end) version = 0;
  }
  if (version < 1) throw UserError("{} is not a Spikeloop {}, or is damaged", name_, format.name);
  if (words[1] != format.name) {
    throw UserError("{} is a Spikeloop {}, not a {}", name_, Printable(words[1]), format.name);
  }
  if (version > format.version) {
    throw UserError("{} is a {} of version {}, and this program reads up to {}; upgrade it", name_,
                    format.name, version, format.version);
  }
}

std::string BlockReader::Read(std::size_t size) {
  // In pieces, so that a false size cannot claim more memory than the file fills.
  constexpr std::size_t kPiece = 1 << 20;
  std::string bytes;
  while (bytes.size() < size && input_->good()) {
    const std::size_t had = bytes.size();
    bytes.resize(std::min(size, had + kPiece));
    input_->read(&bytes[had], static_cast<std::streamsize>(bytes.size() - had));
    bytes.resize(had + input_->gcount());
  }
  if (input_->bad()) ThrowFileError("read", name_);
  return bytes;
}

std::optional<std::string> BlockReader::Next() {
  const auto damaged = [&] {
    return UserError("{} is damaged: block {} does not match its checksum", name_, blocks_);
  };
  ++blocks_;
  BlockHead head;
  const std::string head_bytes = Read(sizeof head);
  if (head_bytes.size() < sizeof head) {
    cut_off_ |= !head_bytes.empty();
    return std::nullopt;
  }
  std::memcpy(&head, head_bytes.data(), sizeof head);
  if (head.head_checksum != Checksum(&head, offsetof(BlockHead, head_checksum)) ||
      head.size > limits::kCheckpointBytes) {
    throw damaged();
  }
  std::string payload = Read(head.size);
  if (payload.size() < head.size) {
    cut_off_ = true;
    return std::nullopt;
  }
  if (head.payload_checksum != Checksum(payload.data(), payload.size())) throw damaged();
  return payload;
}

void WriteSingleBlock(const std::filesystem::path& path, const FileFormat& format,
                      std::string_view payload) {
  const std::string start = FileHeader(format) + HeadOf(payload);
  Draft draft(path);
  draft.Write(start);
  draft.Write(payload);
  draft.Commit();
}

std::string ReadSingleBlock(BlockReader reader) {
  std::optional<std::string> payload = reader.Next();
  if (!payload) throw UserError("{} is damaged: it is cut off", reader.name());
  if (reader.Next() || reader.cut_off()) {
    throw UserError("{} is damaged: it goes on past its end", reader.name());
  }
  return std::move(*payload);
}

}  // namespace spikeloop
