// printf, assert, malloc and free in device code.
#include <cstdio>
#include <cstring>

#include "grid.h"

namespace cudasim {
namespace {

template <class T>
T& param(void* bytes) {
  return *static_cast<T*>(bytes);
}

std::string read_string(SimThread* t, u64 address) {
  if (!address) return "(null)";
  std::string text;
  while (const char c = *static_cast<char*>(sim_generic(t, address++, 1, 0, "a string argument"))) text += c;
  return text;
}

// printf's arguments: packed, each aligned to its own size.
struct PackedArguments {
  SimThread* thread;
  u64 address;
  int count = 0;

  template <class T>
  T next() {
    address = (address + sizeof(T) - 1) / sizeof(T) * sizeof(T) + sizeof(T);
    ++count;
    return *static_cast<T*>(sim_generic(thread, address - sizeof(T), sizeof(T), 0, "a printf argument"));
  }
};

std::string convert(std::string spec, PackedArguments& arguments) {
  for (size_t star; (star = spec.find('*')) != std::string::npos;)
    spec.replace(star, 1, std::to_string(arguments.next<int>()));
  const char kind = spec.back();
  if (kind == '%') return "%";
  if (kind == 's') return format(spec.c_str(), read_string(arguments.thread, arguments.next<u64>()).c_str());
  if (std::strchr("aAeEfFgG", kind)) return format(spec.c_str(), arguments.next<double>());
  if (!std::strchr("cdiouxXp", kind)) return spec;
  const bool wide = spec.find_first_of("lzp") != std::string::npos;
  return wide ? format(spec.c_str(), arguments.next<u64>()) : format(spec.c_str(), arguments.next<u32>());
}

}  // namespace

extern "C" void sim_vprintf(SimThread* t, u8* result, u8* pattern_param, u8* arguments_param) {
  const std::string pattern = read_string(t, param<u64>(pattern_param));
  PackedArguments arguments{t, param<u64>(arguments_param)};
  std::string text;
  for (size_t i = 0; i < pattern.size(); ++i) {
    const size_t end =
        pattern[i] == '%' ? pattern.find_first_not_of("#0123456789+- .*hlz", i + 1) : pattern.npos;
    if (end == pattern.npos) {
      text += pattern[i];
    } else {
      text += convert(pattern.substr(i, end + 1 - i), arguments);
      i = end;
    }
  }
  std::fputs(text.c_str(), stdout);
  param<int>(result) = arguments.count;
}

extern "C" void sim_assertfail(SimThread* t, u8* text, u8* file, u8* line, u8*, u8*) {
  std::string message = format("%s:%u: assertion `%s` failed", read_string(t, param<u64>(file)).c_str(),
                               param<u32>(line), read_string(t, param<u64>(text)).c_str());
  thread_of(t).grid->fault(thread_of(t), cudaErrorAssert, std::move(message));
}

extern "C" void sim_malloc(SimThread* t, u8* result, u8* size) {
  try {
    param<u64>(result) = allocate(Kind::device, thread_of(t).grid->launch.device, param<u64>(size))->address;
  } catch (const Failure&) {
    param<u64>(result) = 0;
  }
}

extern "C" void sim_free(SimThread* t, u8* pointer) {
  const u64 address = param<u64>(pointer);
  if (!address) return;
  Grid& grid = *thread_of(t).grid;
  const Allocation* found = find_allocation(address).get();
  if (!found || found->address != address || found->is_variable)
    grid.fault(thread_of(t), cudaErrorIllegalAddress, "free: " + describe_address(address));
  release(find_allocation(address));
  std::memset(grid.spans, 0, sizeof grid.spans);
}

}  // namespace cudasim
