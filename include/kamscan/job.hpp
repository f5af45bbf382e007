#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace kamscan {

/// The values that one quantity takes.
class Values {
 public:
  Values(double single);             // NOLINT(google-explicit-constructor): {"a", 0.9} should read plainly
  Values(std::vector<double> list);  // NOLINT(google-explicit-constructor)
  /// `count` evenly spaced values with both ends included, equal to numpy.linspace bit for bit.
  static Values range(double from, double to, std::size_t count);
  /// `count` values across the outermost well. Its elements are the fractions (i + 1/2)/count.
  static Values automatic(std::size_t count);
  /// Reads `0.9`, `1,2,5`, `FROM:TO:COUNT` or `auto:COUNT`; `name` is for messages.
  static Values parse(std::string_view text, std::string_view name);

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] double operator[](std::size_t index) const;
  [[nodiscard]] bool is_automatic() const;
  /// Text that `parse` reads back exactly.
  [[nodiscard]] std::string text() const;
  /// For a list that was typed as `0,9`, the number that it would be with a decimal comma.
  [[nodiscard]] std::optional<double> with_decimal_comma() const { return with_decimal_comma_; }

 private:
  enum class Form { list, range, automatic };
  Form form_ = Form::list;
  std::vector<double> numbers_;  // the list, or the two ends
  std::size_t count_ = 0;
  std::optional<double> with_decimal_comma_;
};

struct Quantity {
  std::string name;
  Values values;
};

using OptionValue = std::variant<bool, std::int64_t, double, std::string>;

/// One command line, as data.
struct Job {
  std::string command;
  /// A built-in name or the path of a formula file.
  std::string model;
  /// The grid is their product, with the last varying fastest.
  std::vector<Quantity> quantities;
  /// Keyed by the long option without its dashes: "crossings", "no-chaos", "output".
  std::map<std::string, OptionValue> options;
  /// A table of starts by its columns, in place of the file that the option "starts" names.
  std::vector<Quantity> starts = {};
  /// The text of the formula file. If it is given, `model` is only its name.
  std::string formula = {};
};

/// Reads a TOML job file. The files that it names as input are looked for beside it first.
Job read_job(const std::filesystem::path& path);
/// Reads the text of a job file; `origin` names it in messages.
Job parse_job(std::string_view toml, std::string_view origin);
/// Text that `parse_job` reads back as the same job.
std::string to_toml(const Job& job);

}  // namespace kamscan
