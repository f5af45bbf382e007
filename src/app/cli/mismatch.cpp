#include "commands/waveform/mismatch.hpp"

#include "app/cli/arguments.hpp"
#include "app/cli/compute.hpp"
#include "app/cli/subcommands.hpp"
#include "io/results/sinks.hpp"
#include "kamscan/version.hpp"

namespace kamscan::cli {

int mismatch(const std::vector<std::string>& arguments) {
  const Usage usage{"mismatch",
                    "A.h5 B.h5 [options]",
                    "Compares two results of 'kamscan waveform': their signal-to-noise ratios, their "
                    "greatest overlap over shifts in "
                    "time and phase, and their dephasing against time.",
                    chained(waveform::mismatch_options(),
                            only_options(common_options(), {"output", "table", "force", "quiet"})),
                    {"kamscan mismatch bumpy.h5 kerr.h5 --noise lisa -o mismatch.h5"}};
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  require_words(usage, *parsed, 2);
  const Options options = options_of(usage, *parsed);
  return report(options, [&](const Observer& /*observer*/) {
    const std::unique_ptr<Sink> sink =
        open_output(options.text_or_empty("output"), options.text_or_empty("table"), options.flag("force"));
    const std::vector<std::string>& paths = parsed->words;
    Result result = waveform::mismatch({paths[0], load(paths[0])}, {paths[1], load(paths[1])}, options);
    result.attributes.insert({{"version", version()}, {"commit", commit()}});
    sink->begin(result.grid, {result.tables[0].layout, result.tables[1].layout});
    for (const Table& table : result.tables) sink->write(table.layout.name, table.rows);
    for (const auto& [name, text] : result.attributes) sink->annotate(name, text);
    sink->finish();
    return result.attributes["summary"];
  });
}

}  // namespace kamscan::cli
