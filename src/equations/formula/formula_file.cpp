#include "equations/formula/formula_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/parse/text_file.hpp"
#include "base/parse/toml_text.hpp"
#include "equations/formula/limits.hpp"
#include "kamscan/error.hpp"

namespace kamscan::formula {
namespace {

constexpr TextLimit formula_file_limit{limits::file_bytes,
                                       "a formula file may have; name repeated parts in [define]"};

}  // namespace

FormulaFile FormulaFile::read(const std::filesystem::path& path) {
  return parse(read_text_file(path, formula_file_limit), path.string());
}

FormulaFile FormulaFile::parse(std::string_view text, const std::string& origin) {
  formula_file_limit.require(text.size(), origin);
  return FormulaFile(decode_text(text, origin), origin);
}

FormulaFile::FormulaFile(std::string text, const std::string& origin)
    : text_(std::move(text)),
      source_(std::make_shared<const Source>(Source{origin, with_toml_numbers(text_)})),
      root_(Entry::parse(source_)) {
  if (const Entry* command = root_.find("command"); command && !root_.find("kind")) {
    command->fail_at_key("this is a job file, not a formula file; start it with `kamscan run`");
  }
  if (root_.members().empty())
    root_.fail("the file lacks 'kind'; begin it with a line such as kind = \"metric\"");
  static_cast<void>(kind());
  const Entry* table = root_.find("parameters");
  if (!table) return;
  for (const Entry& entry : table->members()) {
    if (parameters_.size() == limits::parameters) {
      entry.fail_at_key(
          fmt::format("there are more than {} parameters; move those that you do not sweep to "
                      "[define]",
                      limits::parameters));
    }
    if (const std::string why = error_in_name(entry.key()); !why.empty()) entry.fail_at_key(why);
    parameters_.push_back({entry.key(), entry.number(), symbolic::Expr::variable(entry.key())});
  }
}

void FormulaFile::require_kind(const std::vector<std::string>& kinds) const {
  static_cast<void>(root_.at("kind").choice(kinds));
}

void FormulaFile::allow_only(std::vector<std::string> keys) const {
  keys.insert(keys.begin(), {"kind", "parameters", "define"});
  root_.allow_only(keys);
}

void FormulaFile::reserve(const std::vector<std::string>& names) const {
  for (const Parameter& parameter : parameters_) {
    if (std::find(names.begin(), names.end(), parameter.name) == names.end()) continue;
    root_.at("parameters")
        .at(parameter.name)
        .fail_at_key(fmt::format("'{}' already names a quantity of this kind of model; give the parameter "
                                 "another name",
                                 parameter.name));
  }
}

std::string error_in_name(const std::string& name) {
  if (!is_name(name)) {
    return fmt::format("'{}' is not a name; use Latin or Greek letters, digits and _, with no digit first",
                       name);
  }
  return is_built_in(name) ? fmt::format("'{}' is built in; choose another name", name) : "";
}

std::vector<std::string> read_names(const Entry& list) {
  std::set<std::string> seen;
  for (const Entry& item : list.items()) {
    if (const std::string why = error_in_name(item.text()); !why.empty()) item.fail(why);
    if (!seen.insert(item.text()).second) item.fail(fmt::format("'{}' is listed twice", item.text()));
  }
  return list.strings();
}

}  // namespace kamscan::formula
