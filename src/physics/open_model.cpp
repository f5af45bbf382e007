#include "physics/open_model.hpp"

#include <fmt/format.h>

#include "base/parse/suggest.hpp"
#include "equations/formula/formula_file.hpp"
#include "kamscan/error.hpp"
#include "physics/builtin/builtin.hpp"
#include "physics/from_file/formula_model.hpp"

namespace kamscan {
namespace {

std::vector<std::string> builtin_names() {
  std::vector<std::string> names;
  for (const BuiltinModel& model : builtin_models()) names.emplace_back(model.name);
  return names;
}

bool is_present(const std::string& path) {
  std::error_code unreadable;  // reading it will say why
  return std::filesystem::exists(path, unreadable) || unreadable;
}

}  // namespace

std::string formula_text(const std::string& name) {
  if (match_name(name, builtin_names()) || !is_present(name)) return {};
  return formula::FormulaFile::read(name).text();
}

std::unique_ptr<Model> open_model(const Job& job) {
  const std::string text = job.formula.empty() ? formula_text(job.model) : job.formula;
  return text.empty() ? open_model(job.model) : user_models::formula_model(text, job.model, &job);
}

std::unique_ptr<Model> open_model(const std::string& name) {
  if (const std::string text = formula_text(name); !text.empty())
    return user_models::formula_model(text, name, nullptr);
  const std::vector<std::string> names = builtin_names();
  const std::optional<std::string> meant = match_name(name, names);
  for (const BuiltinModel& model : builtin_models()) {
    if (meant == model.name) return model.make();
  }
  if (is_present(name + ".toml"))
    throw InputError(fmt::format("there is no model '{0}'. Did you mean the file {0}.toml?", name));
  if (name.find_first_of("./") != std::string::npos)
    throw InputError(fmt::format("there is no formula file '{}'; check its name and folder", name));
  throw InputError(fmt::format("there is no model '{}'. {}", name, did_you_mean(name, names)));
}

}  // namespace kamscan
