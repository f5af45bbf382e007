#pragma once

#include <map>
#include <set>
#include <string>

#include "io/job/options.hpp"
#include "kamscan/table.hpp"

namespace kamscan {

/// Whether --table is all that asks for its table, as `--table curve` does without --curve.
bool table_has_effect(const Options& options, const std::vector<OptionSpec>& specs);

/// All that decides a job's results, and nothing of how or where it runs. Files count by their content.
class Identity {
 public:
  Identity(const Job& job, const std::vector<OptionSpec>& specs, const GridLayout& grid,
           const std::vector<Quantity>& other_inputs);
  /// From `text`.
  explicit Identity(std::string_view text);

  /// Lines of NAME=VALUE.
  [[nodiscard]] std::string text() const;
  /// Such as "--crossings is 500 there and 2000 here"; empty if the jobs are the same. An option at its
  /// default, or a fixed quantity, that the other lacks is taken to be newer than the version that wrote it.
  [[nodiscard]] std::string difference(const Identity& there) const;
  /// The same for the command, the model and the options alone.
  [[nodiscard]] bool has_options_of(const Identity& there) const;
  [[nodiscard]] Identity without_shard() const;

 private:
  std::map<std::string, std::string> entries_;
  std::set<std::string> may_be_new_;
};

}  // namespace kamscan
