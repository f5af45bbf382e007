// The reports made as the process ends, after the program's own static destructors.
#include <fatbinary_section.h>
#include <link.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>

#include "modules.h"
#include "stats.h"

namespace cudasim {
namespace {

bool holds_device_code(const char* path) {
  FILE* file = std::fopen(path, "rb");
  if (!file) return false;
  const auto read = [&](u64 offset, auto& value) {
    return std::fseek(file, static_cast<long>(offset), SEEK_SET) == 0 &&
           std::fread(&value, sizeof value, 1, file) == 1;
  };
  Elf64_Ehdr header;
  Elf64_Shdr names, section;
  char name[sizeof FATBIN_CONTROL_SECTION_NAME];
  bool found = false;
  if (read(0, header) && read(header.e_shoff + header.e_shstrndx * sizeof names, names))
    for (u64 i = 0; !found && i < header.e_shnum && read(header.e_shoff + i * sizeof section, section); ++i)
      found = read(names.sh_offset + section.sh_name, name) &&
              !std::memcmp(name, FATBIN_CONTROL_SECTION_NAME, sizeof name);
  std::fclose(file);
  return found;
}

// With the static runtime a program just finds no GPU, and its tests may pass by skipping.
int report_static_runtime(dl_phdr_info* object, size_t, void*) {
  const bool is_program = !*object->dlpi_name;
  if (!holds_device_code(is_program ? "/proc/self/exe" : object->dlpi_name)) return 0;
  say(format("%s links the static CUDA runtime, so nothing was simulated; link it with -cudart shared",
             is_program ? program_invocation_name : object->dlpi_name));
  return 1;
}

__attribute__((destructor)) void report_at_exit() {
  if (is_in_use() && config().stats) print_stats();
  const bool failed = is_in_use() ? config().leaks && report_leaks()
                                  : !has_modules() && dl_iterate_phdr(report_static_runtime, nullptr);
  if (!failed) return;
  std::fflush(nullptr);
  _exit(1);
}

}  // namespace
}  // namespace cudasim
