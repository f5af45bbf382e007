#include "engine/kernel/toolchain.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/files.hpp"
#include "base/lists.hpp"
#include "base/machine.hpp"
#include "base/process.hpp"
#include "base/sha256.hpp"
#include "base/text.hpp"
#include "embedded/kernel_headers.hpp"
#include "embedded/xsimd_headers.hpp"
#include "kamscan/error.hpp"
#include "kernel_flags.hpp"

namespace kamscan {
namespace {

std::vector<std::string> compiler_flags(Target target) {
  std::vector<std::string> flags{"-std=c++20", "-DNDEBUG", "-w", "-I.", "-shared"};
  if (target.is_cuda()) {
    flags.insert(flags.end(), {"-O1", "-Xcompiler=-fPIC,-fvisibility=hidden", KAMSCAN_CUDA_FLAGS});
    return flags;
  }
  flags.insert(flags.end(), {"-fPIC", "-fvisibility=hidden"});
#if defined(__x86_64__)
  // Exactly the extensions of the built-in kernels, whatever this node or its compiler would choose.
  flags.emplace_back("-march=x86-64");
  const bool* needed = target.cpu->needs;
#define KAMSCAN_ADD_FLAG(name, macro) \
  if (*needed++) flags.emplace_back("-m" name);
  KAMSCAN_X86_FEATURES(KAMSCAN_ADD_FLAG)
#undef KAMSCAN_ADD_FLAG
#endif
  flags.insert(flags.end(), {KAMSCAN_CPU_FLAGS});
  return flags;
}

std::vector<std::string> gcc_flags(Target target) {
  if (target.is_cuda()) return {};
  return {KAMSCAN_GCC_FLAGS};
}

std::vector<embedded::Files> carried_headers(BackEnd back_end) {
  if (back_end == BackEnd::cuda) return {embedded::kernel_headers()};
  return {embedded::kernel_headers(), embedded::xsimd_headers()};
}

std::string digest_of_headers(BackEnd back_end) {
  std::string all;
  for (const embedded::Files files : carried_headers(back_end)) {
    for (const auto& [path, content] : files) all += fmt::format("{} {}\n{}", path, content.size(), content);
  }
  return sha256(all);
}

/// A setting such as "ccache g++" holds arguments, unless it is a path with spaces.
std::vector<std::string> command_of(const std::string& setting) {
  if (const auto program = find_program(setting)) return {*program};
  std::vector<std::string> words;
  for (const std::string_view word : split(setting, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  const auto program = words.empty() ? std::nullopt : find_program(words[0]);
  if (!program) return {};
  words[0] = *program;
  return words;
}

const char* own_variable(BackEnd back_end) {
  return back_end == BackEnd::cuda ? "KAMSCAN_NVCC" : "KAMSCAN_CXX";
}

const char* wanted_compiler(BackEnd back_end) {
  return back_end == BackEnd::cuda ? "nvcc of CUDA " KAMSCAN_CUDA_TOOLKIT : "a C++20 compiler";
}

}  // namespace

std::string toolchain_identity(Target target) {
  const std::string flags = joined(chained(compiler_flags(target), gcc_flags(target)), " ");
  if (target.is_cuda()) {
    static const std::string headers = digest_of_headers(BackEnd::cuda);
    return joined({KAMSCAN_PLATFORM, KAMSCAN_CUDA_TOOLKIT, headers, flags}, "\n");
  }
  static const std::string headers = digest_of_headers(BackEnd::cpu);
  return joined({KAMSCAN_PLATFORM, headers, flags}, "\n");
}

std::vector<std::string> find_compiler(BackEnd back_end) {
  const char* variable = own_variable(back_end);
  const std::string chosen = environment(variable);
  std::vector<std::string> settings{environment("CXX"), "c++", "g++", "clang++"};
  if (back_end == BackEnd::cuda) {
    settings = {environment("CUDACXX"), "nvcc"};
    if (const std::string home = environment("CUDA_HOME"); !home.empty())
      settings.push_back(home + "/bin/nvcc");
    settings.emplace_back("/usr/local/cuda/bin/nvcc");
  }
  if (!chosen.empty()) settings = {chosen};
  for (const std::string& setting : settings) {
    if (std::vector<std::string> command = command_of(setting); !command.empty()) return command;
  }
  throw Failure(chosen.empty()
                    ? fmt::format("{} is needed, and none is on PATH; install one, or name it in {}",
                                  wanted_compiler(back_end), variable)
                    : fmt::format("{} is {}, which is not a program; name {} there, or unset it", variable,
                                  in_quotes(chosen), wanted_compiler(back_end)));
}

std::string compile_shared_object(const std::string& source, Target target,
                                  const std::function<void()>& heed) {
  const BackEnd back_end = target.back_end;
  std::vector<std::string> command = find_compiler(back_end);
  const WorkFolder folder(temporary_folder());
  for (const embedded::Files files : carried_headers(back_end)) {
    for (const auto& [path, content] : files) write_bytes(folder.path() / path, content);
  }
  const char* unit = back_end == BackEnd::cuda ? "kernel.cu" : "kernel.cpp";
  write_bytes(folder.path() / unit, source);

  if (back_end == BackEnd::cuda && !environment("KAMSCAN_CXX").empty()) {
    if (const auto host = find_compiler(BackEnd::cpu); host.size() == 1)
      command.push_back("-ccbin=" + host[0]);
  }
  for (std::string& flag : compiler_flags(target)) command.push_back(std::move(flag));
  command.insert(command.end(), {unit, "-o", "kernel.so"});
  // Another compiler than GCC names the flag that it does not know, and is asked again without.
  const std::vector<std::string> for_gcc = gcc_flags(target);
  ProcessEnd end = run_process(chained(command, for_gcc), folder.path(), heed);
  const auto is_named = [&](const std::string& flag) { return end.output.find(flag) != std::string::npos; };
  if (!end.fault.empty() && std::ranges::any_of(for_gcc, is_named))
    end = run_process(command, folder.path(), heed);
  std::string object = file_bytes(folder.path() / "kernel.so");
  if (end.fault.empty() && object.starts_with("\177ELF")) return object;
  constexpr std::size_t most_shown = 1500;
  throw Failure(fmt::format("{} failed ({}). It takes {}, which {} can name.\n{}", command[0],
                            end.fault.empty() ? "it made no shared object" : end.fault,
                            wanted_compiler(back_end), own_variable(back_end),
                            trimmed(end.output.substr(0, most_shown))));
}

}  // namespace kamscan
