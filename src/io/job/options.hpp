#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "kamscan/job.hpp"

namespace kamscan {

enum class OptionType { flag, integer, real, text };

/// One option of a command, described once for the command line, job files and the library.
struct OptionSpec {
  std::string name;
  OptionType type = OptionType::flag;
  /// What stands for the value in --help: "N", "FILE".
  std::string placeholder;
  std::string help;
  std::optional<OptionValue> fallback = {};
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  /// If not empty, the only words that a text option takes.
  std::vector<std::string> choices = {};
};

/// In lower case, and with - for _.
std::string option_spelling(std::string_view name);

/// The option that `name` means, whatever its case and with _ for -. Throws InputError with the nearest one.
const OptionSpec& find_option(std::string_view name, const std::vector<OptionSpec>& specs);

/// Those of the specs that have one of these names.
std::vector<OptionSpec> only_options(std::vector<OptionSpec> specs,
                                     const std::vector<std::string_view>& names);

/// A value as it would be typed.
std::string option_text(const OptionValue& value);

/// A job's options, checked against a command's specs and completed with their defaults.
class Options {
 public:
  /// Text is converted to the option's type. Throws InputError for an unknown name or a bad value.
  Options(const Job& job, const std::vector<OptionSpec>& specs);

  /// Whether the option was given or has a default. False for one that the command does not have.
  [[nodiscard]] bool has(const std::string& name) const;
  /// Whether the option has its default because the job left it out.
  [[nodiscard]] bool is_default(const std::string& name) const { return defaults_.contains(name); }
  /// False for a flag that the command does not have.
  [[nodiscard]] bool flag(const std::string& name) const;
  [[nodiscard]] std::int64_t integer(const std::string& name) const;
  [[nodiscard]] double real(const std::string& name) const;
  [[nodiscard]] const std::string& text(const std::string& name) const;
  [[nodiscard]] std::string text_or_empty(const std::string& name) const {
    return has(name) ? text(name) : "";
  }
  [[nodiscard]] const std::map<std::string, OptionValue>& all() const { return values_; }

 private:
  std::map<std::string, OptionValue> values_;
  std::set<std::string> defaults_;
};

}  // namespace kamscan
