#include "config.h"

#include <cstdlib>

#include "report.h"

namespace cudasim {
namespace {

long setting(const char* name, long fallback, long low, long high) {
  const char* text = std::getenv(name);
  if (!text || !*text) return fallback;
  char* end;
  const long value = std::strtol(text, &end, 10);
  if (*end || value < low || value > high)
    fatal(format("%s must be a whole number from %ld to %ld, not '%s'", name, low, high, text));
  return value;
}

Architecture architecture(long version) {
  static constexpr Architecture known[] = {{75, 1024, 16, 64 << 10, 0},
                                           {80, 2048, 32, 164 << 10, 1024},
                                           {86, 1536, 16, 100 << 10, 1024},
                                           {89, 1536, 24, 100 << 10, 1024}};
  for (const Architecture& arch : known)
    if (arch.version == version) return arch;
  fatal("CUDASIM_ARCH must be 75, 80, 86 or 89");
}

// CUDA_VISIBLE_DEVICES counts up to its first entry that is not a device number.
int visible_devices(int installed) {
  const char* list = std::getenv("CUDA_VISIBLE_DEVICES");
  if (!list) return installed;
  int count = 0;
  for (char* end; count < installed; list = end + (*end == ','), ++count) {
    const long id = std::strtol(list, &end, 10);
    if (end == list || id < 0 || id >= installed) break;
  }
  return count;
}

Config read_config() {
  Config c;
  c.devices = visible_devices(static_cast<int>(setting("CUDASIM_DEVICES", 1, 0, 64)));
  c.multiprocessors = static_cast<int>(setting("CUDASIM_SMS", 2, 1, 256));
  c.arch = architecture(setting("CUDASIM_ARCH", 80, 0, 1000));
  c.memory = setting("CUDASIM_MEMORY_MB", 1024, 1, 1 << 20) << 20;
  c.fail_launch = setting("CUDASIM_FAIL_LAUNCH", 0, 0, 1L << 40);
  c.fail_allocation = setting("CUDASIM_FAIL_ALLOC", 0, 0, 1L << 40);
  c.stats = setting("CUDASIM_STATS", 0, 0, 1);
  c.leaks = setting("CUDASIM_LEAKS", 0, 0, 1);
  c.eager = setting("CUDASIM_EAGER", 0, 0, 1);
  c.reverse = setting("CUDASIM_REVERSE", 0, 0, 1);
  c.ptxas = setting("CUDASIM_PTXAS", 1, 0, 1);
  c.abort_on_fault = setting("CUDASIM_ABORT", 0, 0, 1);
  return c;
}

}  // namespace

const Config& config() {
  static const Config instance = read_config();
  return instance;
}

}  // namespace cudasim
