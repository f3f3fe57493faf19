#include "formats/binary/archive.hpp"

#include <fmt/core.h>
#include <zip.h>

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <new>
#include <utility>

#include "formats/text/strings.hpp"
#include "formats/text/text_file.hpp"

namespace nashnet {
namespace {

constexpr std::string_view kGzipMagic = "\x1F\x8B";
constexpr std::size_t kChunkBytes = 16384;

[[noreturn]] void fail_too_large(const std::string& file, std::size_t max_bytes) {
  fail_in(file,
          fmt::format("unpacked, the file is larger than the limit of {} MiB", max_bytes >> 20U));
}

[[noreturn]] void fail_damaged(const std::string& file) {
  fail_in(file, "the compressed data is damaged, encrypted or cut short; save the file again");
}

}  // namespace

std::string inflate_at_most(std::string_view bytes, std::size_t max_bytes,
                            const std::string& file) {
  constexpr int kAcceptGzipOrZlib = MAX_WBITS + 32;
  z_stream stream{.next_in = reinterpret_cast<const Bytef*>(bytes.data()),
                  .avail_in = static_cast<uInt>(bytes.size())};
  if (inflateInit2(&stream, kAcceptGzipOrZlib) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner(&stream, inflateEnd);

  std::string result;
  std::array<char, kChunkBytes> chunk{};
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = kChunkBytes;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) fail_damaged(file);
    const std::size_t length = kChunkBytes - stream.avail_out;
    if (result.size() + length > max_bytes) fail_too_large(file, max_bytes);
    result.append(chunk.data(), length);
    if (status == Z_OK) continue;
    // Concatenated gzip files are one file, and zeros may pad the end.
    if (bytes.find_first_not_of('\0', bytes.size() - stream.avail_in) == bytes.npos) return result;
    inflateReset(&stream);
  }
}

std::string gunzip_if_needed(std::string bytes, std::size_t max_bytes, const std::string& file) {
  if (bytes.starts_with(kGzipMagic)) return inflate_at_most(bytes, max_bytes, file);
  return bytes;
}

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

ZipArchive::ZipArchive(std::string_view bytes, std::string file)
    : file_(std::move(file)), archive_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(source);
  fail_damaged(file_);
}

std::vector<std::string> ZipArchive::names() const {
  std::vector<std::string> names;
  const auto count = static_cast<zip_uint64_t>(zip_get_num_entries(archive_.get(), 0));
  for (zip_uint64_t k = 0; k < count; ++k) {
    if (const char* name = zip_get_name(archive_.get(), k, 0)) names.emplace_back(name);
  }
  return names;
}

bool ZipArchive::contains(const std::string& name) const {
  return zip_name_locate(archive_.get(), name.c_str(), 0) >= 0;
}

std::string ZipArchive::read(const std::string& name) {
  if (!contains(name)) fail_in(file_, excerpt(name) + " is missing inside; save the file again");
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member(
      zip_fopen(archive_.get(), name.c_str(), 0), zip_fclose);
  if (!member) fail_damaged(file_);
  // The sizes that the archive states may be false, so count what comes out.
  std::string result;
  std::array<char, kChunkBytes> chunk{};
  while (const zip_int64_t length = zip_fread(member.get(), chunk.data(), chunk.size())) {
    if (length < 0) fail_damaged(file_);
    unpacked_ += static_cast<std::size_t>(length);
    if (unpacked_ > kMaxDataBytes) fail_too_large(file_, kMaxDataBytes);
    result.append(chunk.data(), static_cast<std::size_t>(length));
  }
  return result;
}

}  // namespace nashnet
