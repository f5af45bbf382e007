#include "kamscan/compile.hpp"

#include "app/cli/arguments.hpp"
#include "app/cli/compute.hpp"
#include "app/cli/subcommands.hpp"

namespace kamscan::cli {

int compile(const std::vector<std::string>& arguments) {
  const Usage usage{
      "compile",
      "FILE.toml [options]",
      "Compiles every kernel that a command may want for a formula file, and keeps them in the cache: "
      "$KAMSCAN_CACHE, or else ~/.cache/kamscan. Nodes that share that folder then need no compiler. "
      "Compiling "
      "for CUDA needs no GPU.",
      {{"device", OptionType::text, "NAME", "cpu, cuda, or auto for all that can be compiled here",
        std::string("auto")},
       {"quiet", OptionType::flag, "", "show only errors and warnings"}},
      {"kamscan compile examples/johannsen-psaltis.toml", "kamscan compile metric.toml --device cuda"}};
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  require_words(usage, *parsed, 1);
  const Options options = options_of(usage, *parsed);

  return report(options, [&](const Observer& observer) {
    return kamscan::compile(parsed->words[0], options.text("device"), observer);
  });
}

}  // namespace kamscan::cli
