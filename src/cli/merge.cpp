#include "cli/arguments.hpp"
#include "cli/compute.hpp"
#include "cli/subcommands.hpp"

namespace kamscan::cli {

int merge_shards(const std::vector<std::string>& arguments) {
  Usage usage{
      "merge",
      "PARTS... [options]",
      "Joins the results of --shard 0/N to N-1/N, given in any order, into the result of the whole job.",
      common_options(),
      {"kamscan merge part-*.h5 -o map.h5"}};
  std::erase_if(usage.options, [](const OptionSpec& spec) {
    return spec.name != "output" && spec.name != "force" && spec.name != "quiet";
  });
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  if (parsed->words.empty()) require_words(usage, *parsed, 1);
  const Options options({usage.name, "", {}, parsed->options}, usage.options);
  return report(options, [&](const Observer& observer) {
    return merge({parsed->words.begin(), parsed->words.end()},
                 options.has("output") ? options.text("output") : "", options.flag("force"), observer);
  });
}

}  // namespace kamscan::cli
