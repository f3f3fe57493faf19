#include "transport/socket_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstdlib>

#include "core/error.hpp"
#include "transport/address.hpp"

namespace nashnet {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPrefix = "nashnet-sockets-";
constexpr const char* kCoordinatorSocket = "coordinator";
/// The path of a socket holds 107 bytes.
constexpr std::size_t kLongestParent = 60;
constexpr int kMaxTries = 10;

fs::path temporary_folder() {
  std::error_code error;
  const fs::path folder = fs::absolute(fs::temp_directory_path(error), error);
  return error || folder.native().size() > kLongestParent ? "/tmp" : folder;
}

/// Open only if the folder is this user's and no run holds it.
Descriptor try_lock(const fs::path& path) {
  Descriptor folder(::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
  struct stat status {};
  const bool is_ours = ::fstat(folder.get(), &status) == 0 && status.st_uid == ::geteuid() &&
                       ::flock(folder.get(), LOCK_EX | LOCK_NB) == 0;
  return is_ours ? std::move(folder) : Descriptor();
}

}  // namespace

SocketFolder::SocketFolder() {
  const fs::path parent = temporary_folder();
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(parent, ignored)) {
    remove_if_stale(entry.path());
  }
  // Until it is locked, another run that is starting may take the folder for a stale one.
  for (int tries = 0; tries < kMaxTries; ++tries) {
    std::string name = parent / fmt::format("{}XXXXXX", kPrefix);
    if (::mkdtemp(name.data()) == nullptr) {
      throw RunError(fmt::format("cannot make a folder for sockets in {}: {}; set TMPDIR",
                                 parent.string(), std::generic_category().message(errno)));
    }
    path_ = name;
    errno = 0;
    lock_ = try_lock(path_);
    if (errno != EWOULDBLOCK && fs::exists(path_, ignored)) return;
  }
  throw RunError(
      fmt::format("folders made in {} are removed at once; set TMPDIR", parent.string()));
}

void SocketFolder::remove_if_stale(const fs::path& folder) {
  if (!folder.filename().native().starts_with(kPrefix)) return;
  std::error_code ignored;
  if (const Descriptor lock = try_lock(folder); lock.is_open()) fs::remove_all(folder, ignored);
}

SocketFolder::~SocketFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string SocketFolder::coordinator_endpoint() const {
  return std::string(kIpcScheme) + (path_ / kCoordinatorSocket).string();
}

}  // namespace nashnet
