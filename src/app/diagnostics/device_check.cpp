#include "app/diagnostics/device_check.hpp"

#include <cmath>

#include "base/text.hpp"
#include "kamscan/run.hpp"

namespace kamscan {
namespace {

Result example_scan(const ModelInfo& model, const std::string& device) {
  Job job{"scan",
          model.name,
          {},
          {{"device", device}, {"crossings", std::int64_t{10}}, {"tolerance", 1e-13}, {"sections", true}}};
  for (const std::string& word : words_of(model.example)) {
    const std::string name = word.substr(0, word.find('='));
    job.quantities.push_back({name, Values::parse(word.substr(name.size() + 1), name)});
  }
  return run(job);
}

}  // namespace

double difference_from_cpu(const ModelInfo& model, const std::string& device) {
  const Result expected = example_scan(model, "cpu");
  const Result found = example_scan(model, device);
  double worst = 0;
  for (std::size_t table = 0; table < expected.tables.size(); ++table) {
    for (std::size_t column = 0; column < expected.tables[table].rows.size(); ++column) {
      // A deviation vector is measured a little off the section, at a distance that rounding decides.
      const std::string& name = expected.tables[table].layout.columns[column].name;
      const double leeway = name == "log_growth" || name == "fli" || name == "megno" ? 1e4 : 1;
      const std::vector<double>& ours = expected.tables[table].rows[column];
      const std::vector<double>& theirs = found.tables[table].rows[column];
      for (std::size_t row = 0; row < ours.size(); ++row) {
        if (std::isnan(ours[row]) != std::isnan(theirs[row])) return kernel::infinity;
        worst = kernel::larger(std::abs(ours[row] - theirs[row]) / (1 + std::abs(ours[row])) / leeway, worst);
      }
    }
  }
  return worst;
}

}  // namespace kamscan
