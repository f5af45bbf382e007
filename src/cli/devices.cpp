#include "cli/help.hpp"
#include "cli/subcommands.hpp"
#include "kamscan/catalogue.hpp"

namespace kamscan::cli {

int devices(const std::vector<std::string>& arguments) {
  const Usage usage{"devices",
                    "",
                    "Lists the devices by the names that --device takes, and says why one cannot be used.",
                    {},
                    {"kamscan devices"}};
  const auto parsed = parse_arguments(usage, arguments);
  if (!parsed) return 0;
  require_words(usage, *parsed, 0);

  Terms terms;
  for (const DeviceDescription& device : describe_devices()) {
    terms.emplace_back(device.name, (device.usable ? "" : "not available: ") + device.detail);
  }
  print(two_columns(terms, 0));
  return 0;
}

}  // namespace kamscan::cli
