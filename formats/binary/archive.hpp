#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct zip;

namespace nashnet {

/// The most that a topology or a table may hold, before or after it is unpacked.
inline constexpr std::size_t kMaxDataBytes = std::size_t{64} << 20U;

/// Unpacks gzip or zlib streams. Throws InputError if they are damaged or hold over `max_bytes`.
std::string inflate_at_most(std::string_view bytes, std::size_t max_bytes, const std::string& file);
/// `bytes` unpacked if they are gzip, and otherwise as they are.
std::string gunzip_if_needed(std::string bytes, std::size_t max_bytes, const std::string& file);

bool is_zip(std::string_view bytes);

/// A ZIP archive in memory, from which at most kMaxDataBytes are unpacked. Throws InputError.
class ZipArchive {
 public:
  /// `bytes` must outlive the archive.
  ZipArchive(std::string_view bytes, std::string file);

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] bool contains(const std::string& name) const;
  std::string read(const std::string& name);

 private:
  std::string file_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t unpacked_ = 0;
};

}  // namespace nashnet
