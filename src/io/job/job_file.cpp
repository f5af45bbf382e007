#include "io/job/job_file.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

#include "base/parse/number.hpp"
#include "base/parse/suggest.hpp"
#include "base/parse/text_file.hpp"
#include "base/parse/toml_text.hpp"
#include "base/text.hpp"
#include "io/job/options.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

constexpr TextLimit job_file_limit{64UL << 20U, "a job file may have; give a table of starts with --starts"};

struct TomlEntry {
  std::string key;
  const toml::node* node;
};

/// toml++ sorts keys by name, but the order of quantities decides that of the grid.
std::vector<TomlEntry> in_file_order(const toml::table& table) {
  std::vector<TomlEntry> entries;
  for (const auto& [key, node] : table) entries.push_back({std::string(key.str()), &node});
  std::sort(entries.begin(), entries.end(), [](const TomlEntry& left, const TomlEntry& right) {
    return left.node->source().begin < right.node->source().begin;
  });
  return entries;
}

class JobReader {
 public:
  explicit JobReader(std::string_view origin) : origin_(origin) {}

  [[nodiscard]] Job read(const toml::table& root) const {
    const std::vector<std::string> keys = {"command", "model", "formula", "quantities", "options", "starts"};
    std::vector<std::string> seen;
    Job job;
    for (const TomlEntry& entry : in_file_order(root)) {
      const std::string key = match_name(entry.key, keys).value_or("");
      if (key.empty()) refuse(entry, unknown_key(entry.key, keys));
      if (std::find(seen.begin(), seen.end(), key) != seen.end()) refuse(entry, key + " is given twice");
      seen.push_back(key);
      if (key == "command") job.command = word(entry);
      if (key == "model") job.model = word(entry);
      if (key == "formula") job.formula = quoted_text(entry);
      if (key == "quantities") job.quantities = quantities(entry);
      if (key == "starts") job.starts = quantities(entry);
      if (key == "options") job.options = options(entry);
    }
    if (job.command.empty()) {
      throw InputError(
          fmt::format("{} names no command; begin it with a line such as command = \"scan\"", origin_));
    }
    return job;
  }

 private:
  [[noreturn]] void refuse(const TomlEntry& entry, const std::string& why) const {
    throw InputError(fmt::format("{}, line {}: {}", origin_, entry.node->source().begin.line, why));
  }

  static std::string unknown_key(const std::string& key, const std::vector<std::string>& keys) {
    return fmt::format("unknown key {}. {}", in_quotes(key),
                       nearest_name(key, keys)
                           ? did_you_mean(key, keys)
                           : "A job has command and model; the rest goes under [quantities] or [options].");
  }

  [[nodiscard]] std::string quoted_text(const TomlEntry& entry) const {
    if (!entry.node->is_string()) refuse(entry, entry.key + " must be text in quotes");
    return entry.node->as_string()->get();
  }

  [[nodiscard]] std::string word(const TomlEntry& entry) const {
    return std::string(trimmed(quoted_text(entry)));
  }

  [[nodiscard]] std::vector<TomlEntry> section(const TomlEntry& entry) const {
    if (!entry.node->is_table()) {
      refuse(entry, fmt::format("{0} must be a heading, [{0}]{1}", entry.key,
                                entry.key == "starts" ? "; a file of starts is named under [options]" : ""));
    }
    return in_file_order(*entry.node->as_table());
  }

  [[nodiscard]] double number(const TomlEntry& entry) const {
    const toml::node& node = *entry.node;
    if (node.is_integer()) return static_cast<double>(node.as_integer()->get());
    if (!node.is_floating_point() && !node.is_string()) {
      refuse(entry,
             entry.key + " must be a number, a list such as [1, 2, 5], or a range such as \"6.5:15:400\"");
    }
    const std::string text = node.is_string() ? word(entry) : number_text(node.as_floating_point()->get());
    const auto value = read_number(text);
    if (!value) refuse(entry, entry.key + ": " + why_not_a_number(text));
    return *value;
  }

  [[nodiscard]] std::vector<double> numbers(const TomlEntry& entry) const {
    std::vector<double> list;
    for (const toml::node& item : *entry.node->as_array()) list.push_back(number({entry.key, &item}));
    if (list.empty()) refuse(entry, entry.key + " has no values");
    return list;
  }

  [[nodiscard]] Values values(const TomlEntry& entry) const {
    if (entry.node->is_array()) return numbers(entry);
    if (!entry.node->is_string()) return number(entry);
    try {
      return Values::parse(word(entry), entry.key);
    } catch (const InputError& error) {
      refuse(entry, error.what());
    }
  }

  [[nodiscard]] std::vector<Quantity> quantities(const TomlEntry& heading) const {
    std::vector<Quantity> list;
    for (const TomlEntry& entry : section(heading)) list.push_back({entry.key, values(entry)});
    return list;
  }

  [[nodiscard]] OptionValue option(const TomlEntry& entry) const {
    const toml::node& node = *entry.node;
    if (node.is_boolean()) return node.as_boolean()->get();
    if (node.is_integer()) return node.as_integer()->get();
    if (node.is_floating_point()) return node.as_floating_point()->get();
    if (node.is_string()) return node.as_string()->get();
    if (node.is_array()) return Values(numbers(entry)).text();  // centre = [9.5, 0]
    refuse(entry, entry.key + " must be a number, true, false, or text in quotes");
  }

  [[nodiscard]] std::map<std::string, OptionValue> options(const TomlEntry& heading) const {
    std::map<std::string, OptionValue> map;
    for (const TomlEntry& entry : section(heading)) {
      const std::string name = option_spelling(entry.key);
      if (!map.emplace(name, option(entry)).second) refuse(entry, name + " is given twice");
    }
    return map;
  }

  std::string_view origin_;
};

std::string toml_key(const std::string& name) {
  constexpr std::string_view bare = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-";
  return !name.empty() && name.find_first_not_of(bare) == std::string::npos ? name : toml_string(name);
}

/// Line by line as it is, where TOML allows that.
std::string toml_block(const std::string& text) {
  const auto is_control = [](unsigned char byte) {
    return (byte < 0x20 && byte != '\n' && byte != '\t') || byte == 0x7F;
  };
  if (text.find("'''") != std::string::npos || text.ends_with('\'') ||
      std::any_of(text.begin(), text.end(), is_control))
    return toml_string(text);
  return "'''\n" + text + "'''";
}

std::string toml_section(std::string_view heading, const std::vector<Quantity>& quantities) {
  std::string text = quantities.empty() ? "" : fmt::format("\n[{}]\n", heading);
  for (const auto& [name, values] : quantities) {
    std::string value = values.text();
    if (value.find(':') != std::string::npos) {
      value = toml_string(value);
    } else {
      value.clear();
      for (std::size_t i = 0; i < values.size(); ++i) value += (i == 0 ? "" : ", ") + toml_float(values[i]);
      if (values.size() != 1) value = "[" + value + "]";
    }
    text += fmt::format("{} = {}\n", toml_key(name), value);
  }
  return text;
}

}  // namespace

Job parse_job(std::string_view toml, std::string_view origin) {
  const std::string text = decode_text(toml, origin);
  const auto fault = [&](std::size_t line, std::string_view cause) {
    return InputError(fmt::format("{}, line {}: {}.{}", origin, line, cause, toml_syntax_advice(text, line)));
  };
  const std::string plain = with_toml_numbers(text);
  if (const auto hazard = find_toml_hazard(plain))
    throw fault(split(std::string_view(plain).substr(0, hazard->offset), '\n').size(), hazard->message);
  try {
    return JobReader(origin).read(toml::parse(plain));
  } catch (const toml::parse_error& error) {
    throw fault(error.source().begin.line, error.description());
  }
}

Job read_job(const std::filesystem::path& path) {
  Job job = parse_job(read_text_file(path, job_file_limit), path.string());
  find_inputs_in(path.parent_path(), job);
  return job;
}

void find_inputs_in(const std::filesystem::path& folder, Job& job) {
  const auto relocate = [&](std::string& name) {
    std::error_code ignored;
    if (std::filesystem::is_regular_file(folder / name, ignored)) name = (folder / name).string();
  };
  if (job.formula.empty() && job.model.find_first_of("./") != std::string::npos) relocate(job.model);
  if (const auto starts = job.options.find("starts"); starts != job.options.end()) {
    if (auto* name = std::get_if<std::string>(&starts->second)) relocate(*name);
  }
}

std::string to_toml(const Job& job) {
  std::string text = fmt::format("command = {}\n", toml_string(job.command));
  if (!job.model.empty()) text += fmt::format("model = {}\n", toml_string(job.model));
  if (!job.formula.empty()) text += fmt::format("formula = {}\n", toml_block(job.formula));
  text += toml_section("quantities", job.quantities);
  if (!job.options.empty()) text += "\n[options]\n";
  for (const auto& [name, value] : job.options) {
    std::string spelled = option_text(value);
    if (const auto* real = std::get_if<double>(&value)) spelled = toml_float(*real);
    if (std::holds_alternative<std::string>(value)) spelled = toml_string(spelled);
    text += fmt::format("{} = {}\n", toml_key(name), spelled);
  }
  return text + toml_section("starts", job.starts);
}

}  // namespace kamscan
