#include "app/cli/arguments.hpp"
#include "app/cli/compute.hpp"
#include "app/cli/subcommands.hpp"

namespace kamscan::cli {

int merge_shards(const std::vector<std::string>& arguments) {
  const Usage usage{
      "merge",
      "PARTS... [options]",
      "Joins the results of --shard 0/N to N-1/N, given in any order, into the result of the whole job.",
      only_options(common_options(), {"output", "force", "quiet"}),
      {"kamscan merge part-*.h5 -o map.h5"}};
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  if (parsed->words.empty()) require_words(usage, *parsed, 1);
  const Options options = options_of(usage, *parsed);
  return report(options, [&](const Observer& observer) {
    return merge({parsed->words.begin(), parsed->words.end()}, options.text_or_empty("output"),
                 options.flag("force"), observer);
  });
}

}  // namespace kamscan::cli
