#include "io/results/pending_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "base/files.hpp"
#include "io/results/layout.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

namespace fs = std::filesystem;

/// Plain slots, because a signal handler can neither lock nor allocate.
std::array<std::atomic<const char*>, 16> pending_names{};

void swap_pending_name(const char* from, const char* to) {
  for (auto& slot : pending_names) {
    const char* expected = from;
    if (slot.compare_exchange_strong(expected, to)) return;
  }
}

fs::path followed(fs::path path) {
  constexpr int most_links = 40;
  std::error_code ignored;
  for (int i = 0; i < most_links && fs::is_symlink(path, ignored); ++i) {
    path = path.parent_path() / fs::read_symlink(path, ignored);
  }
  return fs::absolute(path);
}

/// Unlike rename, link fails if the name is taken. Some file systems have no links.
int rename_unless_taken(const fs::path& from, const fs::path& to) {
  if (link(from.c_str(), to.c_str()) == 0) return unlink(from.c_str());
  if (access(to.c_str(), F_OK) != 0) return std::rename(from.c_str(), to.c_str());
  errno = EEXIST;
  return -1;
}

}  // namespace

void check_output_path(const fs::path& path, bool overwrite) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    throw InputError(fmt::format("{} is {}; give the name of a file", path.string(),
                                 fs::is_directory(status) ? "a folder" : "a device or a pipe"));
  }
  if (fs::exists(status) && !overwrite) {
    throw InputError(
        fmt::format("{} exists already. Choose another name, or add --force to replace it.", path.string()));
  }
  if (path.has_parent_path() && !fs::exists(path.parent_path(), ignored)) {
    throw InputError(fmt::format("cannot write {}: the folder {} does not exist. Create it first.",
                                 path.string(), path.parent_path().string()));
  }
}

void remove_stale_files(const fs::path& path) {
  const fs::path target = followed(path);
  const std::string prefix = target.filename().string() + ".";
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(target.parent_path(), ignored)) {
    const std::string stem = entry.path().stem();
    if (entry.path().extension() == ".part" && stem.starts_with(prefix) &&
        stem.find_first_not_of("0123456789-", prefix.size()) == std::string::npos) {
      fs::remove(entry.path(), ignored);
    }
  }
}

PendingFile::PendingFile(const fs::path& path, bool overwrite) : path_(path), overwrite_(overwrite) {
  check_output_path(path, overwrite);
  target_ = followed(path);
  for (int attempt = 0; descriptor_ < 0; ++attempt) {
    temporary_ = fmt::format("{}.{}-{}.part", target_.string(), getpid(), attempt);
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && errno != EEXIST) {
      throw InputError(fmt::format("cannot write {}: {}", path.string(), std::strerror(errno)));
    }
  }
  swap_pending_name(nullptr, temporary_.c_str());
}

PendingFile::~PendingFile() {
  close(descriptor_);
  if (!keep_) unlink(temporary_.c_str());
  swap_pending_name(temporary_.c_str(), nullptr);
}

void PendingFile::require_space(double bytes) const {
  const auto require = [&](double room, const char* what) {
    if (bytes <= room) return;
    throw Failure(fmt::format("{} needs at least {}, but {} {}. Write it elsewhere, or keep less.",
                              path_.string(), byte_text(bytes), what, byte_text(room)));
  };
  std::error_code error;
  const fs::space_info space = fs::space(temporary_, error);
  // Some network file systems report no size at all.
  if (!error && space.capacity > 0)
    require(static_cast<double>(space.available), "the free space on its disk is");
  if (rlimit limit{}; getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    require(static_cast<double>(limit.rlim_cur), "the limit on file size (ulimit -f) is");
  }
}

void PendingFile::commit() {
  if (struct stat old{}; stat(target_.c_str(), &old) == 0) fchmod(descriptor_, old.st_mode & 0777U);
  if (fsync(descriptor_) != 0 && errno != EINVAL) {
    throw Failure(fmt::format("cannot write {}: {}", path_.string(), std::strerror(errno)));
  }
  keep_ = true;
  swap_pending_name(temporary_.c_str(), nullptr);
  if ((overwrite_ ? std::rename(temporary_.c_str(), target_.c_str())
                  : rename_unless_taken(temporary_, target_)) != 0) {
    throw Failure(fmt::format("cannot make {}: {}. The complete result is in {}.", path_.string(),
                              std::strerror(errno), temporary_.string()));
  }
  sync_folder_of(target_);
}

void remove_pending_files() noexcept {
  for (const auto& slot : pending_names) {
    if (const char* name = slot.load()) unlink(name);
  }
}

}  // namespace kamscan
