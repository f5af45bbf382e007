#include "app/cli/python.hpp"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <optional>
#include <string_view>

#include "app/cli/partial.hpp"
#include "base/files.hpp"
#include "base/lists.hpp"
#include "base/machine.hpp"
#include "base/process.hpp"
#include "embedded/python_sources.hpp"
#include "io/results/checkpoint.hpp"
#include "io/results/sinks.hpp"
#include "kamscan/error.hpp"

namespace kamscan::cli {
namespace {

/// Leaves the file `started` once the imports have worked, which tells a failed command from an unfit Python.
constexpr std::string_view python_launcher = R"(import importlib, os, sys
try:
    import h5py, matplotlib
except Exception:
    sys.exit(1)
if sys.version_info < (3, 10) or tuple(getattr(matplotlib, "__version_info__", ())) < (3, 6):
    sys.exit(1)
open(os.path.join(os.path.dirname(__file__), "started"), "w").close()
importlib.import_module(sys.argv.pop(1)).run()
)";

/// Passes a request to stop on to the child, so that both processes can remove their temporary files.
class SignalRelay {
 public:
  SignalRelay() {
    received = 0;
    struct sigaction action {};
    action.sa_handler = [](int number) {
      received = number;
      if (child > 0) kill(child, number);
    };
    for (std::size_t i = 0; i < signals.size(); ++i) {
      sigaction(signals[i], nullptr, &before_[i]);
      if (before_[i].sa_handler != SIG_IGN) sigaction(signals[i], &action, nullptr);
    }
  }
  SignalRelay(const SignalRelay&) = delete;
  SignalRelay& operator=(const SignalRelay&) = delete;
  ~SignalRelay() {
    for (std::size_t i = 0; i < signals.size(); ++i) sigaction(signals[i], &before_[i], nullptr);
  }

  static inline std::atomic<pid_t> child = 0;
  static inline std::atomic<int> received = 0;

 private:
  static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP};
  std::array<struct sigaction, signals.size()> before_{};
};

/// The status from waitpid, or nothing if the program could not be started.
std::optional<int> run_python(std::vector<std::string> words) {
  const std::vector<char*> argv = null_terminated(words);
  pid_t child = 0;
  if (posix_spawnp(&child, argv[0], nullptr, nullptr, argv.data(), environ) != 0) return std::nullopt;
  SignalRelay::child = child;
  int status = 0;
  pid_t ended = 0;
  do {
    ended = waitpid(child, &status, 0);
  } while (ended < 0 && errno == EINTR);
  SignalRelay::child = 0;
  if (ended < 0) throw Failure(fmt::format("lost track of {}: {}", words[0], std::strerror(errno)));
  return status;
}

/// pip puts the program into the bin folder of the Python that has its plotting packages.
std::string python_beside_program() {
  std::error_code absent;
  const auto python = std::filesystem::read_symlink("/proc/self/exe", absent).replace_filename("python3");
  return !absent && std::filesystem::exists(python, absent) ? python.string() : "";
}

}  // namespace

EmbeddedPython::EmbeddedPython() try : folder_(temporary_folder()) {
  for (const auto& [name, content] : embedded::python_sources()) write_bytes(path(name), content);
  write_bytes(path("kamscan/__init__.py"), "");  // the real one needs the compiled extension
  write_bytes(path("launch.py"), python_launcher);
} catch (const Failure& failure) {
  throw Failure(fmt::format("{}. Set TMPDIR to a writable folder with free space.", failure.what()));
}

std::string EmbeddedPython::readable(const std::string& result) const {
  if (!is_partial_run(result)) {
    warn_of_newer_run(result);
    return result;
  }
  replay(open_with_remarks(result), *hdf5_sink(path("partial.h5"), "", true));
  return path("partial.h5");
}

int EmbeddedPython::run(const std::string& module, const std::vector<std::string>& arguments) const {
  const std::string chosen = environment("KAMSCAN_PYTHON");
  std::vector<std::string> pythons{chosen, python_beside_program(), KAMSCAN_PLOT_PYTHON, "python3",
                                   "/usr/bin/python3"};
  std::erase(pythons, "");

  const SignalRelay relay;
  for (const std::string& python : pythons) {
    const std::optional<int> status =
        run_python(chained({python, path("launch.py").string(), module}, arguments));
    if (SignalRelay::received != 0) return 128 + SignalRelay::received;
    if (status && std::filesystem::exists(path("started"))) {
      if (WIFEXITED(*status)) return WEXITSTATUS(*status);
      throw Failure(fmt::format("{} ended while plotting: {}", python, strsignal(WTERMSIG(*status))));
    }
    if (python == chosen) {
      fmt::print(stderr, "kamscan: KAMSCAN_PYTHON={} {}; looking for another Python\n", python,
                 status ? "lacks a recent Matplotlib or h5py" : "cannot be run");
    }
  }
  throw Failure(fmt::format(
      "plotting needs Python 3.10 or later with Matplotlib 3.6 or later and h5py (tried {}).\n"
      "Install them with `python3 -m pip install matplotlib h5py` or `apt install python3-matplotlib "
      "python3-h5py`,\nor set KAMSCAN_PYTHON to a Python that has them.",
      fmt::join(pythons, ", ")));
}

}  // namespace kamscan::cli
