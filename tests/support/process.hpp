#pragma once

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <string>
#include <thread>

#include "support/scratch.hpp"

namespace kamscan::testing {

struct Exit {
  /// The exit status, or 128 and the number of the signal that ended it.
  int status = 0;
  std::string out;
  std::string err;
};

/// Where the tests and the program were built. A path in the source would keep ccache from sharing objects.
inline std::filesystem::path programs_folder() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path();
}

/// All test processes keep the kernels of formula files here, so each is compiled once.
inline std::filesystem::path shared_cache() { return programs_folder().parent_path() / "kernel_cache"; }

/// Polls until `condition` holds; false if it does not within a minute.
template <class Condition>
bool eventually(Condition condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return true;
}

/// A shell command line, run in `folder` with the `kamscan` of this build first on the path. Begin the line
/// with `exec` for signals to reach the program itself.
class Process {
 public:
  Process(const std::string& line, const Scratch& folder) {
    const std::string script =
        R"(cd "$1" && PATH="$2:$PATH" && exec </dev/null >"$3/out" 2>"$3/err"; )" + line;
    std::array<std::string, 7> words = {"sh",           "-c", script, "sh", folder.path(), programs_folder(),
                                        streams_.path()};
    std::array<char*, words.size() + 1> argv{};
    for (std::size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();
    if (posix_spawnp(&id_, "sh", nullptr, nullptr, argv.data(), environ) != 0) {
      throw std::runtime_error("cannot start " + line);
    }
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() {
    if (id_ == 0) return;
    signal(SIGKILL);
    waitpid(id_, nullptr, 0);
  }

  void signal(int number) const {
    if (id_ != 0) kill(id_, number);
  }

  /// What it has written to standard error so far.
  [[nodiscard]] std::string err() const { return streams_.read("err"); }

  Exit wait() {
    int status = 0;
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    id_ = 0;
    return {WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status), streams_.read("out"), err()};
  }

 private:
  Scratch streams_;
  pid_t id_ = 0;
};

inline Exit shell(const std::string& line, const Scratch& folder = {}) {
  return Process(line, folder).wait();
}

}  // namespace kamscan::testing
