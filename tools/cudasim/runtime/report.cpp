#include "report.h"

#include <cxxabi.h>

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

namespace cudasim {

// Variadic, so that the compiler checks the arguments against the pattern.
// NOLINTNEXTLINE(modernize-avoid-variadic-functions)
std::string format(const char* pattern, ...) {
  va_list arguments;
  va_start(arguments, pattern);
  char* text = nullptr;
  if (vasprintf(&text, pattern, arguments) < 0) std::abort();
  va_end(arguments);
  std::string result = text;
  std::free(text);
  return result;
}

std::string demangle(const std::string& name) {
  if (!name.starts_with("_Z")) return name;
  char* text = abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr);
  std::string result = text ? text : name;
  std::free(text);
  return result;
}

void say(const std::string& message) { std::fprintf(stderr, "cudasim: %s\n", message.c_str()); }

void fatal(const std::string& message) {
  std::fflush(stdout);
  say(message);
  std::abort();
}

void reject(cudaError_t code, const std::string& message) {
  say(message + " (" + cudaGetErrorName(code) + ")");
  throw Failure{code};
}

}  // namespace cudasim
