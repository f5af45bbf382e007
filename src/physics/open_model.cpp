#include "physics/open_model.hpp"

#include <fmt/format.h>

#include "base/lists.hpp"
#include "base/parse/suggest.hpp"
#include "equations/formula/formula_file.hpp"
#include "io/job/model_options.hpp"
#include "kamscan/error.hpp"
#include "physics/builtin/builtin.hpp"
#include "physics/builtin/kerr.hpp"
#include "physics/from_file/formula_model.hpp"
#include "physics/geodesic/geodesic_model.hpp"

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

std::string formula_of(const Job& job) { return job.formula.empty() ? formula_text(job.model) : job.formula; }

}  // namespace

std::string formula_text(const std::string& name) {
  if (match_name(name, builtin_names()) || !is_present(name)) return {};
  return formula::FormulaFile::read(name).text();
}

std::vector<std::string> declared_names(const Job& job) {
  const std::string text = formula_of(job);
  if (text.empty()) return {};
  const formula::FormulaFile file = formula::FormulaFile::parse(text, job.model);
  std::vector<std::string> names;
  for (const formula::Parameter& parameter : file.parameters()) names.push_back(parameter.name);
  for (const char* key : {"coordinates", "momenta"}) {
    if (const formula::Entry* list = file.root().find(key)) append(names, formula::read_names(*list));
  }
  return names;
}

std::unique_ptr<Model> open_model(const Job& job) {
  const std::string text = formula_of(job);
  const ModelOptions options(job);
  std::unique_ptr<Model> model =
      text.empty() ? open_model(job.model) : user_models::formula_model(text, job.model, &job);
  const ModelInfo& info = model->info();
  if (options.naked) {
    if (!info.built_in || info.name != "kerr")
      throw InputError(fmt::format("--naked is for the model kerr alone; leave it out for {}", info.name));
    model = std::make_unique<GeodesicModel>(kerr_with_any_spin());
  }
  if (!options.light) return model;
  const auto* geodesics = dynamic_cast<const GeodesicModel*>(model.get());
  if (geodesics == nullptr) {
    throw InputError(
        fmt::format("--light needs a metric, and {} does not describe the geodesics of one; use a model such "
                    "as kerr, or a formula file of the kind metric",
                    job.model));
  }
  if (geodesics->spacetime().particle.is_light()) return model;
  return std::make_unique<GeodesicModel>(for_light(geodesics->spacetime()));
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
