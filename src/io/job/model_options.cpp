#include "io/job/model_options.hpp"

#include <algorithm>

namespace kamscan {

std::vector<OptionSpec> ModelOptions::specs() {
  return {{"light", OptionType::flag, "",
           "follow rays of light; E is then 1 unless given, and tau is the affine parameter"},
          {"naked", OptionType::flag, "", "let kerr have |a| > 1, which is a naked singularity"}};
}

ModelOptions::ModelOptions(const Job& job) {
  const std::vector<OptionSpec> own = specs();
  Job chosen;
  for (const auto& option : job.options) {
    if (std::ranges::count(own, option_spelling(option.first), &OptionSpec::name) > 0)
      chosen.options.insert(option);
  }
  const Options options(chosen, own);
  light = options.flag("light");
  naked = options.flag("naked");
}

}  // namespace kamscan
