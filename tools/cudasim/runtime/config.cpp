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
std::vector<int> visible_devices(int installed) {
  const char* list = std::getenv("CUDA_VISIBLE_DEVICES");
  std::vector<int> visible;
  for (int count = 0; count < installed; ++count) {
    char* end = nullptr;
    const long id = list ? std::strtol(list, &end, 10) : count;
    if (list && (end == list || id < 0 || id >= installed)) break;
    visible.push_back(static_cast<int>(id));
    if (list) list = end + (*end == ',');
  }
  return visible;
}

Config read_config() {
  Config c;
  c.serials = visible_devices(static_cast<int>(setting("CUDASIM_DEVICES", 1, 0, 64)));
  for (int& serial : c.serials) serial += static_cast<int>(setting("CUDASIM_FIRST", 0, 0, 63));
  c.devices = static_cast<int>(c.serials.size());
  c.slow_serial = static_cast<int>(setting("CUDASIM_SLOW", -1, 0, 127));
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
  static const Config* const instance = new Config(read_config());  // outlives static destructors
  return *instance;
}

}  // namespace cudasim
