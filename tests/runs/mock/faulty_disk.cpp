// Preloaded into the program. Once DISK_BYTES bytes are written with pwrite, as checkpoints and HDF5 files
// are, the write is torn and DISK_FATE follows: the disk is `full`, the process is `killed`, or the disk
// is `stalled` until the file of that name, which this makes, is removed.
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <string_view>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" ssize_t pwrite(int file, const void* bytes, size_t count, off_t offset) {
  static std::size_t room = std::strtoull(std::getenv("DISK_BYTES"), nullptr, 10);
  static const std::string_view fate = std::getenv("DISK_FATE");
  if (room == 0) {
    if (fate == "killed") raise(SIGKILL);
    if (fate == "full") {
      errno = ENOSPC;
      return -1;
    }
    close(creat("stalled", 0666));
    while (access("stalled", F_OK) == 0) usleep(1000);
    room = SIZE_MAX;
  }
  count = std::min(count, room);
  room -= count;
  return syscall(SYS_pwrite64, file, bytes, count, offset);
}
