#include "base/process.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <thread>

#include "base/files.hpp"
#include "base/machine.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

/// Starts the leader of a new process group.
pid_t start_process(std::vector<std::string> words, const std::filesystem::path& folder, const char* log) {
  std::vector<std::string> variables{"TMPDIR=."};
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (!std::string_view(*variable).starts_with("TMPDIR=")) variables.emplace_back(*variable);
  }
  const std::vector<char*> argv = null_terminated(words);
  const std::vector<char*> envp = null_terminated(variables);
  const pid_t id = fork();
  if (id < 0) throw Failure(fmt::format("cannot start {}: {}", words[0], std::strerror(errno)));
  setpgid(id, id);  // in both processes, since either may be first
  if (id > 0) return id;

  // Other threads may hold locks, so nothing but system calls from here on.
  if (chdir(folder.c_str()) == 0 && dup2(open("/dev/null", O_RDONLY), STDIN_FILENO) >= 0 &&
      dup2(open(log, O_WRONLY | O_CREAT, 0600), STDOUT_FILENO) >= 0 &&
      dup2(STDOUT_FILENO, STDERR_FILENO) >= 0) {
    execve(argv[0], argv.data(), envp.data());
  }
  _exit(127);
}

}  // namespace

std::vector<char*> null_terminated(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

std::optional<std::filesystem::path> find_program(const std::string& name) {
  const std::string folders = name.find('/') == std::string::npos ? environment("PATH") : ".";
  for (const std::string_view folder : split(folders, ':')) {
    const std::filesystem::path path = std::filesystem::path(folder) / name;
    std::error_code absent;
    if (!folder.empty() && std::filesystem::is_regular_file(path, absent) && access(path.c_str(), X_OK) == 0)
      return std::filesystem::absolute(path);
  }
  return {};
}

ProcessEnd run_process(std::vector<std::string> words, const std::filesystem::path& folder,
                       const std::function<void()>& heed) {
  constexpr const char* log = "output.log";
  const pid_t id = start_process(std::move(words), folder, log);
  int status = 0;
  try {
    while (waitpid(id, &status, WNOHANG) == 0) {
      heed();
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
  } catch (...) {
    kill(-id, SIGKILL);
    waitpid(id, nullptr, 0);
    throw;
  }
  ProcessEnd end{"", file_bytes(folder / log)};
  if (WIFSIGNALED(status)) end.fault = strsignal(WTERMSIG(status));
  if (WIFEXITED(status) && WEXITSTATUS(status) != 0)
    end.fault = fmt::format("exit status {}", WEXITSTATUS(status));
  return end;
}

}  // namespace kamscan
