#include "runs/checkpoint/identity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "base/parse/text_file.hpp"
#include "base/text.hpp"
#include "io/results/journal.hpp"

namespace kamscan {
namespace {

/// The starts count through the grid.
const std::set<std::string> options_without_effect = {
    "output",  "table",      "force",   "quiet",    "starts",        "device",
    "threads", "batch-size", "dry-run", "max-time", "no-checkpoint", "checkpoint-interval"};

/// The line that lists the options which an earlier version need not have had.
constexpr std::string_view defaults_key = "at their defaults";

std::string content_identity(const std::string& text) {
  return fmt::format("a file with checksum {:08x}", checksum(text));
}

std::string by_content(const std::string& name) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(name, ignored) ? content_identity(read_text_file(name)) : name;
}

std::string model_identity(const Job& job) {
  return job.formula.empty() ? lower_case(job.model) : content_identity(job.formula);
}

std::string values_identity(const std::vector<double>& values) {
  if (values.size() <= 3) return fmt::format("{}", fmt::join(values, ","));
  const std::string_view bytes(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double));
  return fmt::format("{} values from {} to {} with checksum {:08x}", values.size(), values.front(),
                     values.back(), checksum(bytes));
}

}  // namespace

bool table_has_effect(const Options& options, const std::vector<OptionSpec>& specs) {
  if (!options.has("table")) return false;
  const std::string& table = options.text("table");
  return std::ranges::count(specs, table, &OptionSpec::name) > 0 && !options.has(table);
}

Identity::Identity(const Job& job, const std::vector<OptionSpec>& specs, const GridLayout& grid,
                   const std::vector<Quantity>& other_inputs)
    : entries_{{"the command", job.command}, {"the model", model_identity(job)}} {
  const Options options(job, specs);
  const Options defaults({}, specs);
  for (const auto& [name, value] : options.all()) {
    if (options_without_effect.contains(name) || value == OptionValue(false)) continue;
    const bool names_file = find_option(name, specs).placeholder.starts_with("FILE");
    std::string& entry = entries_["--" + name] =
        names_file ? by_content(option_text(value)) : option_text(value);
    std::ranges::replace(entry, '\n', ' ');
    if (defaults.has(name) && defaults.all().at(name) == value) may_be_new_.insert("--" + name);
  }
  if (table_has_effect(options, specs)) entries_["--table"] = options.text("table");
  std::vector<std::string> axes;
  for (const Axis& axis : grid.axes) {
    axes.push_back(axis.name);
    for (const Coordinate& swept : axis.coordinates)
      entries_[swept.column.name] = values_identity(swept.values);
  }
  entries_["the order of the axes"] = joined(axes);
  for (const Coordinate& fixed : grid.fixed) {
    entries_[fixed.column.name] = values_identity(fixed.values);
    may_be_new_.insert(fixed.column.name);
  }
  for (const auto& [name, values] : other_inputs) {
    std::vector<double> list(values.size());
    for (std::size_t i = 0; i < list.size(); ++i) list[i] = values[i];
    entries_[name] = values.is_automatic() ? values.text() : values_identity(list);
  }
}

Identity::Identity(std::string_view text) {
  for (const std::string_view line : split(text, '\n')) {
    if (const std::size_t equals = line.find('='); equals != std::string_view::npos)
      entries_.emplace(line.substr(0, equals), line.substr(equals + 1));
  }
  if (const auto defaults = entries_.extract(std::string(defaults_key))) {
    for (const std::string_view name : split(defaults.mapped(), ',')) may_be_new_.emplace(name);
  }
}

std::string Identity::text() const {
  std::string lines;
  for (const auto& [name, value] : entries_) lines += fmt::format("{}={}\n", name, value);
  std::vector<std::string> defaults;
  std::ranges::copy_if(may_be_new_, std::back_inserter(defaults),
                       [](const std::string& name) { return name.starts_with("--"); });
  return defaults.empty() ? lines : lines + fmt::format("{}={}\n", defaults_key, joined(defaults, ","));
}

std::string Identity::difference(const Identity& there) const {
  std::vector<std::string> names{"the command", "the model"};
  for (const auto& [name, value] : there.entries_) {
    if (entries_.contains(name) || !there.may_be_new_.contains(name)) names.push_back(name);
  }
  for (const auto& [name, value] : entries_) {
    if (!may_be_new_.contains(name)) names.push_back(name);
  }
  for (const std::string& name : names) {
    const auto value = [&](const Identity& identity) {
      return identity.entries_.contains(name) ? identity.entries_.at(name) : "not given";
    };
    if (value(*this) != value(there))
      return fmt::format("{} is {} there and {} here", name, value(there), value(*this));
  }
  return {};
}

bool Identity::has_options_of(const Identity& there) const {
  return std::ranges::all_of(there.entries_, [&](const auto& entry) {
    const auto& [name, value] = entry;
    const bool counts = name.starts_with("--") || name == "the command" || name == "the model";
    return !counts || (entries_.contains(name) && entries_.at(name) == value);
  });
}

Identity Identity::without_shard() const {
  Identity whole = *this;
  whole.entries_.erase("--shard");
  return whole;
}

}  // namespace kamscan
