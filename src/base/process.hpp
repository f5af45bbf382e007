#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace kamscan {

/// The words as exec takes them.
std::vector<char*> null_terminated(std::vector<std::string>& words);

/// The absolute path of a program, by its path or on $PATH.
std::optional<std::filesystem::path> find_program(const std::string& name);

struct ProcessEnd {
  /// Empty if it succeeded, else such as "exit status 1".
  std::string fault;
  /// Both of its streams.
  std::string output;
};

/// Runs a program in `folder`, which also takes its temporary files, without a shell. The first word is an
/// absolute path. `heed` is called while it runs; if that throws, the program and its children are ended.
ProcessEnd run_process(std::vector<std::string> words, const std::filesystem::path& folder,
                       const std::function<void()>& heed);

}  // namespace kamscan
