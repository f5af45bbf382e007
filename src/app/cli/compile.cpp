#include "kamscan/compile.hpp"

#include <span>

#include "app/cli/arguments.hpp"
#include "app/cli/compute.hpp"
#include "app/cli/subcommands.hpp"
#include "base/lists.hpp"
#include "io/job/model_options.hpp"

namespace kamscan::cli {

int compile(const std::vector<std::string>& arguments) {
  Usage usage{
      "compile",
      "MODEL [NAME=VALUES...] [options]",
      "Compiles every kernel that a command may want for a model or formula file, unless the program has it, "
      "and keeps them in the cache: $KAMSCAN_CACHE, or else ~/.cache/kamscan. Nodes that share that folder "
      "then need no compiler, whatever their processors. Compiling for CUDA needs no GPU. Give the "
      "parameters and flags of the job, since its equations can depend on them.",
      {{"device", OptionType::text, "NAME", "cpu, cuda, or auto for all that can be compiled here",
        std::string("auto")},
       {"quiet", OptionType::flag, "", "show only errors and warnings"}},
      {"kamscan compile examples/johannsen-psaltis.toml", "kamscan compile metric.toml --device cuda"}};
  append(usage.options, ModelOptions::specs());
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  if (parsed->words.empty()) require_words(usage, *parsed, 1);
  const Options options = options_of(usage, *parsed);
  Job job{"", parsed->words[0], {}, parsed->options};
  for (const std::string& word : std::span(parsed->words).subspan(1))
    job.quantities.push_back(parse_quantity(word));

  return report(options, [&](const Observer& observer) { return compile_for(job, observer); });
}

}  // namespace kamscan::cli
