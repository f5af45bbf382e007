#include "engine/kernel/cpu_target.hpp"

#include <fmt/core.h>

#include <ranges>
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
  const std::vector<const kernel::CpuTarget*> targets = cpu_targets();
  for (const kernel::CpuTarget* target : targets | std::views::reverse) {
    if (missing_instructions(*target).empty()) return *target;
  }
  const std::string missing = missing_instructions(*targets.front());
  if (!environment("KAMSCAN_SIMD").empty()) {
    throw Failure(fmt::format("KAMSCAN_SIMD asks for {}, but this processor lacks:{}. Unset it",
                              targets.front()->name, missing));
  }
  throw Failure(
      fmt::format("this kamscan was built for instructions that this processor lacks:{}. Build it on this "
                  "machine, or for every machine with -DKAMSCAN_ARCH=all",
                  missing));
}

}  // namespace

std::vector<const kernel::CpuTarget*> cpu_targets() {
  std::vector<const kernel::CpuTarget*> targets{
#define KAMSCAN_CPU_TARGET(ending) &kernel::cpu_target##ending,
#include "cpu_targets.inc"  // NOLINT(readability-duplicate-include)
#undef KAMSCAN_CPU_TARGET
  };
  const std::string wanted = environment("KAMSCAN_SIMD");
  if (wanted.empty()) return targets;
  std::vector<std::string> names;
  names.reserve(targets.size());
  for (const kernel::CpuTarget* target : targets) names.emplace_back(target->name);
  std::erase_if(targets, [&](const auto* target) { return lower_case(target->name) != lower_case(wanted); });
  if (!targets.empty()) return targets;
  throw Failure(fmt::format("KAMSCAN_SIMD is {}, but this kamscan was built for {}; name one, or unset it",
                            in_quotes(wanted), joined(names, ", ")));
}

const kernel::CpuTarget& cpu_target() {
  static const kernel::CpuTarget& chosen = choose_cpu_target();
  return chosen;
}

}  // namespace kamscan
