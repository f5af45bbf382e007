#include "engine/kernel/cpu_target.hpp"

#include <fmt/core.h>

#include <string>
#include <vector>

#include "base/machine.hpp"
#include "base/text.hpp"
#include "kamscan/error.hpp"

namespace kamscan {

#define KAMSCAN_CPU_TARGET(ending)           \
  namespace kernel {                         \
  extern const CpuTarget cpu_target##ending; \
  }
#include "cpu_targets.inc"
#undef KAMSCAN_CPU_TARGET

namespace {

std::string missing_instructions([[maybe_unused]] const kernel::CpuTarget& target) {
  std::string missing;
#if defined(__x86_64__)
  const bool* needed = target.needs;
#define KAMSCAN_CHECK(name, macro) missing += *needed++ && !__builtin_cpu_supports(name) ? " " name : "";
  KAMSCAN_X86_FEATURES(KAMSCAN_CHECK)
#undef KAMSCAN_CHECK
#endif
  return missing;
}

const kernel::CpuTarget& choose_cpu_target() {
  const std::vector<const kernel::CpuTarget*> narrowest_first{
#define KAMSCAN_CPU_TARGET(ending) &kernel::cpu_target##ending,
#include "cpu_targets.inc"  // NOLINT(readability-duplicate-include)
#undef KAMSCAN_CPU_TARGET
  };
  const std::string wanted = environment("KAMSCAN_SIMD");
  const kernel::CpuTarget* chosen = nullptr;
  std::vector<std::string> usable;
  for (const kernel::CpuTarget* target : narrowest_first) {
    if (!missing_instructions(*target).empty()) continue;
    usable.emplace_back(target->name);
    if (wanted.empty() || lower_case(wanted) == lower_case(target->name)) chosen = target;
  }
  if (chosen != nullptr) return *chosen;
  if (!usable.empty()) {
    throw Failure(fmt::format(
        "KAMSCAN_SIMD is {}, but on this processor this kamscan can use only {}; name one, or unset it",
        in_quotes(wanted), joined(usable, ", ")));
  }
  throw Failure(
      fmt::format("this kamscan was built for instructions that this processor lacks:{}. Build it on this "
                  "machine, or for every machine with -DKAMSCAN_ARCH=all",
                  missing_instructions(*narrowest_first.front())));
}

}  // namespace

const kernel::CpuTarget& cpu_target() {
  static const kernel::CpuTarget& chosen = choose_cpu_target();
  return chosen;
}

}  // namespace kamscan
