#include "app/cli/arguments.hpp"
#include "app/cli/partial.hpp"
#include "app/cli/subcommands.hpp"
#include "base/text.hpp"
#include "io/results/layout.hpp"
#include "io/results/result_file.hpp"
#include "io/results/sinks.hpp"
#include "kamscan/error.hpp"

namespace kamscan::cli {

int export_table(const std::vector<std::string>& arguments) {
  const Usage usage{
      "export",
      "FILE.h5 [options]",
      "Writes one table of a result as CSV, exactly as the job itself would have.",
      {{"table", OptionType::text, "NAME", "the table to write, in place of the main one"},
       {"columns", OptionType::text, "A,B", "only these columns, in this order"},
       {"output", OptionType::text, "FILE", "FILE.csv; without it, CSV goes to standard output"},
       {"force", OptionType::flag, "", "replace the output file if it exists"}},
      {"kamscan export map.h5 -o map.csv", "kamscan export curve.h5 --columns rho,rotation_number",
       "kamscan export curve.h5 --table sections | head"},
      {{"quiet", OptionType::flag, "", ""}}};
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  require_words(usage, *parsed, 1);
  const Options options = options_of(usage, *parsed);
  const std::string output = options.text_or_empty("output");
  const std::string table = options.text_or_empty("table");
  if (output_format(output) != OutputFormat::csv)
    throw InputError("export writes CSV; name the output FILE.csv");

  const ResultFile file = open_with_remarks(parsed->words[0]);
  std::vector<std::string> columns;
  if (options.has("columns")) {
    for (const auto& name : split(options.text("columns"), ',')) columns.emplace_back(trimmed(name));
  }
  replay(file, *csv_sink(output, table, options.flag("force"), columns), find_table(file.tables, table));
  return 0;
}

}  // namespace kamscan::cli
