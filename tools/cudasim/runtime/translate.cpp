#include "translate.h"

#include <dlfcn.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <vector>

#include "config.h"
#include "report.h"

namespace cudasim {
namespace {

std::string digest(std::string_view bytes) {
  return format("%016zx%zx", std::hash<std::string_view>{}(bytes), bytes.size());
}

bool exists(const std::string& path) { return access(path.c_str(), R_OK) == 0; }

void write_atomically(const std::string& path, const std::string& text) {
  std::string partial = path + ".XXXXXX";
  FILE* file = fdopen(mkstemp(partial.data()), "w");
  if (!file || std::fwrite(text.data(), 1, text.size(), file) != text.size() || std::fclose(file) ||
      std::rename(partial.c_str(), path.c_str()))
    fatal("cannot write " + path);
}

void run_translator(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {CUDASIM_PYTHON, "-S", "-m", "translator"});
  // The program's own environment may preload sanitizers or point Python elsewhere.
  const char* path = std::getenv("PATH");
  std::vector<std::string> environment = {"PYTHONPATH=" CUDASIM_HOME, "PYTHONSAFEPATH=1",
                                          format("PATH=%s:/usr/bin:/bin", path ? path : "/bin")};
  if (const char* temporary = std::getenv("TMPDIR")) environment.push_back(format("TMPDIR=%s", temporary));
  const auto pointers = [](std::vector<std::string>& strings) {
    std::vector<char*> result;
    for (std::string& string : strings) result.push_back(string.data());
    result.push_back(nullptr);
    return result;
  };
  pid_t child;
  if (posix_spawn(&child, CUDASIM_PYTHON, nullptr, nullptr, pointers(arguments).data(),
                  pointers(environment).data()))
    fatal("cannot start " CUDASIM_PYTHON);
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
  }
}

// `request` is what the translator needs beyond the module; empty for its variables.
const void* load(const PtxImage& ptx, std::vector<std::string> request, const char* symbol) {
  const std::string stem = CUDASIM_HOME "/modules/" + digest(ptx.stored_bytes()), source = stem + ".ptx";
  const std::string what = request.empty() ? "the variables of a module" : "kernel " + demangle(request[0]);
  std::string key;
  for (const std::string& part : request) key += part + " ";
  const std::string library = stem + "-" + digest(key) + ".so";
  if (!exists(library)) {
    if (!exists(source)) write_atomically(source, ptx.text());
    request.insert(request.begin(), {source, library});
    run_translator(request);
    if (!exists(library)) fatal("cannot translate " + what + " in " + source);
  }
  void* handle = dlopen(library.c_str(), RTLD_NOW);
  if (!handle) fatal(dlerror());
  return dlsym(handle, symbol);
}

}  // namespace

const SimKernel* load_kernel(const PtxImage& ptx, const std::string& name) {
  std::vector<std::string> request = {name};
  if (config().ptxas) request.push_back(format("-arch=sm_%d", config().arch.version));
  if (config().ptxas && ptx.max_registers) request.push_back(format("-maxrregcount=%d", ptx.max_registers));
  return static_cast<const SimKernel*>(load(ptx, request, "sim_kernel"));
}

const SimVariable* load_variables(const PtxImage& ptx) {
  return static_cast<const SimVariable*>(load(ptx, {}, "sim_variables"));
}

}  // namespace cudasim
