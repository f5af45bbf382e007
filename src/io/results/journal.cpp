#include "io/results/journal.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <tuple>
#include <utility>

#include "base/files.hpp"
#include "base/lists.hpp"
#include "io/results/words.hpp"

namespace kamscan {
namespace {

constexpr std::string_view journal_marker = "KAMSCANJ";
constexpr std::string_view frame_marker = "KAMFRAME";
constexpr std::size_t journal_head_bytes = 2 * word_bytes;
/// The marker, the capacity and their checksum never change. The record's length and checksum follow.
constexpr std::size_t fixed_head_bytes = 3 * word_bytes;
constexpr std::size_t frame_head_bytes = 5 * word_bytes;

std::string fixed_head(std::uint64_t capacity) {
  Encoder head{std::string(frame_marker)};
  head.word(capacity);
  return head.word(checksum(head.bytes)).bytes;
}

}  // namespace

std::uint32_t checksum(std::string_view bytes) {
  return static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

Journal::Journal(std::filesystem::path path, Access access)
    : path_(std::move(path)), writable_(access == Access::exclusive) {
  if (writable_) {
    lock();
    return;
  }
  descriptor_ = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) throw unreadable(path_);
}

Journal::~Journal() { close(descriptor_); }

bool Journal::in_place() const {
  struct stat held {};
  struct stat named {};
  return fstat(descriptor_, &held) == 0 && stat(path_.c_str(), &named) == 0 && held.st_ino == named.st_ino;
}

void Journal::lock() {
  // The holder of the lock removes the file at its end, so a lock may turn out to be on a file that has gone.
  for (;;) {
    is_new_ = access(path_.c_str(), F_OK) != 0;
    descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor_ < 0)
      throw InputError(fmt::format("cannot write {}: {}", path_.string(), std::strerror(errno)));
    locked_ = flock(descriptor_, LOCK_EX | LOCK_NB) == 0;
    const bool taken = !locked_ && errno == EWOULDBLOCK;
    if (!taken && in_place()) return;
    close(descriptor_);
    if (taken) {
      throw InputError(
          fmt::format("another process is writing {}. Wait for it to end, or choose another output.",
                      std::filesystem::path(path_).replace_extension().string()));
    }
  }
}

void Journal::fail(const char* doing) const {
  const char* cause = std::strerror(errno);
  throw Failure(fmt::format("cannot {} {}: {}", doing, path_.string(), cause));
}

std::string Journal::bytes_at(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  std::size_t done = 0;
  while (done < count) {
    const ssize_t got = pread(descriptor_, &bytes[done], count - done, static_cast<off_t>(offset + done));
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail("read");
    done += got > 0 ? static_cast<std::size_t>(got) : 0;
  }
  bytes.resize(done);
  return bytes;
}

void Journal::write_at(std::uint64_t offset, std::string_view bytes) {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t put =
        pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (put < 0 && errno != EINTR) fail("write");
    done += put > 0 ? static_cast<std::size_t>(put) : 0;
  }
}

std::optional<Frame> Journal::frame_at(std::uint64_t offset, std::uint64_t file_size) const {
  const std::string head = bytes_at(offset, fixed_head_bytes);
  if (head.size() < fixed_head_bytes || file_size - offset < frame_head_bytes) return {};
  const std::uint64_t capacity = Decoder(std::string_view(head).substr(word_bytes)).word();
  if (head != fixed_head(capacity) || capacity > file_size - offset - frame_head_bytes) return {};
  return Frame{offset, capacity};
}

std::optional<std::string> Journal::record_in(const Frame& frame) const {
  const std::string head = bytes_at(frame.offset + fixed_head_bytes, 2 * word_bytes);
  if (head.size() < 2 * word_bytes) return {};
  Decoder words(head);
  const std::uint64_t length = words.word();
  if (length == 0 || length > frame.capacity) return {};
  std::string record = bytes_at(frame.offset + frame_head_bytes, length);
  if (record.size() != length || checksum(record) != words.word()) return {};
  return record;
}

std::uint64_t Journal::next_marker(std::uint64_t offset, std::uint64_t file_size) const {
  constexpr std::size_t block = 1 << 16;
  for (; offset < file_size; offset += block) {
    const std::size_t found = bytes_at(offset, block).find(frame_marker);
    if (found != std::string::npos) return offset + found;
  }
  return file_size;
}

std::uint64_t Journal::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) fail("read");
  return static_cast<std::uint64_t>(status.st_size);
}

bool Journal::has_head() const {
  const std::string head = bytes_at(0, journal_head_bytes);
  // A kill can leave the head short, and a power cut can leave it blank.
  if (head.find_first_not_of('\0') == std::string::npos) return false;
  if (!journal_marker.starts_with(head.substr(0, word_bytes)))
    throw InputError(fmt::format("{} is not a checkpoint, or its beginning is damaged.", path_.string()));
  if (head.size() < journal_head_bytes) return false;
  const std::uint64_t version = Decoder(std::string_view(head).substr(word_bytes)).word();
  if (version == format_version) return true;
  throw other_format_version(path_, version, format_version);
}

std::optional<std::string> Journal::first_record() const {
  const std::optional<Frame> frame = has_head() ? frame_at(journal_head_bytes, size()) : std::nullopt;
  return frame ? record_in(*frame) : std::nullopt;
}

bool Journal::scan(const std::function<void(const Frame&, std::string_view)>& visit) {
  const std::uint64_t file_size = size();
  end_ = 0;
  if (!has_head()) return file_size > 0;
  bool damaged = false;
  for (std::uint64_t offset = end_ = journal_head_bytes; offset < file_size;) {
    const std::optional<Frame> frame = frame_at(offset, file_size);
    const std::optional<std::string> record = frame ? record_in(*frame) : std::nullopt;
    offset =
        frame ? offset + frame_head_bytes + frame->capacity : next_marker(offset + word_bytes, file_size);
    damaged = damaged || !record;
    if (frame && record) {
      visit(*frame, *record);
      end_ = offset;
    }
  }
  // Left in place, the head of a torn frame would claim what is appended after it.
  if (writable_ && end_ < file_size && ftruncate(descriptor_, static_cast<off_t>(end_)) != 0) fail("write");
  return damaged;
}

std::string Journal::read(const Frame& frame) const {
  std::optional<std::string> record = record_in(frame);
  if (!record) throw Failure(fmt::format("{} was changed or damaged while it was in use", path_.string()));
  return std::move(*record);
}

void Journal::replace(const Frame& frame, std::string_view record) {
  write_at(frame.offset,
           Encoder{fixed_head(frame.capacity)}.word(record.size()).word(checksum(record)).bytes);
  write_at(frame.offset + frame_head_bytes, record);
}

Frame Journal::append(std::string_view record) {
  try {
    if (end_ == 0) write_at(0, Encoder{std::string(journal_marker)}.word(format_version).bytes);
    const Frame frame{std::max<std::uint64_t>(end_, journal_head_bytes), record.size()};
    replace(frame, record);
    end_ = frame.offset + frame_head_bytes + frame.capacity;
    return frame;
  } catch (const Failure&) {
    // If this fails as well, the next scan cuts the torn frame off.
    std::ignore = ftruncate(descriptor_, static_cast<off_t>(end_));
    throw;
  }
}

void Journal::sync() {
  while (fsync(descriptor_) != 0 && errno != EINVAL) {
    if (errno != EINTR) fail("write");
  }
  if (!std::exchange(folder_synced_, true)) sync_folder_of(path_);
}

void Journal::clear() {
  if (!is_new_ && ftruncate(descriptor_, 0) != 0) fail("write");
  end_ = 0;
}

void Journal::remove() noexcept {
  if (in_place()) unlink(path_.c_str());
}

}  // namespace kamscan
