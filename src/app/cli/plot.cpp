#include "app/cli/python.hpp"
#include "app/cli/subcommands.hpp"
#include "base/lists.hpp"

namespace kamscan::cli {

/// Python reads all the arguments, --help too.
int plot(const std::vector<std::string>& arguments) {
  const EmbeddedPython python;
  std::vector<std::string> stand_in;
  for (const std::string& word : arguments) {
    if (word.starts_with('-') || !stand_in.empty()) continue;
    if (const std::string file = python.readable(word); file != word) stand_in = {"--stand-in", file};
  }
  return python.run("kamscan.plotting.command", chained(stand_in, arguments));
}

}  // namespace kamscan::cli
