#include "transport/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>

#include "core/error.hpp"
#include "transport/descriptor.hpp"

namespace nashnet {
namespace {

/// Returns 0, or the errno of what failed.
int write_file(const std::filesystem::path& file, std::string_view content, Durability durability) {
  const int descriptor = ::open(file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0) return errno;
  int error = 0;
  while (!content.empty() && error == 0) {
    const ssize_t written = ::write(descriptor, content.data(), content.size());
    if (written >= 0) {
      content.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno != EINTR) {
      error = errno;
    }
  }
  if (error == 0 && durability == Durability::kPowerLoss && ::fdatasync(descriptor) != 0) {
    error = errno;
  }
  if (::close(descriptor) != 0 && error == 0) error = errno;
  return error;
}

}  // namespace

void write_atomically(const std::filesystem::path& file, std::string_view content,
                      Durability durability) {
  const std::filesystem::path partial = file.string() + ".partial";
  int error = write_file(partial, content, durability);
  if (error == 0 && ::rename(partial.c_str(), file.c_str()) != 0) error = errno;
  if (error == 0 && durability == Durability::kPowerLoss) sync_folder(file.parent_path());
  if (error == 0) return;
  ::unlink(partial.c_str());
  throw RunError(
      fmt::format("cannot write {}: {}", file.string(), std::generic_category().message(error)));
}

void sync_folder(const std::filesystem::path& folder) {
  const Descriptor opened(::open((folder / ".").c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  // Some network file systems cannot sync a folder, and have no need to.
  if (!opened.is_open() || ::fsync(opened.get()) == 0 || errno == EINVAL || errno == ENOTSUP)
    return;
  throw RunError(
      fmt::format("cannot write {}: {}", folder.string(), std::generic_category().message(errno)));
}

void write_files(const std::filesystem::path& folder,
                 const std::map<std::string, std::string>& files, Durability durability) {
  for (const auto& [name, content] : files) write_atomically(folder / name, content, durability);
}

std::string checksum(std::string_view bytes) {
  return fmt::format("{:08x}",
                     ::crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::optional<std::string> read_bytes(const std::filesystem::path& file) {
  const std::ifstream stream(file, std::ios::binary);
  if (!stream) return std::nullopt;
  std::ostringstream content;
  content << stream.rdbuf();
  return std::move(content).str();
}

}  // namespace nashnet
