#include "physics/from_file/formula_model.hpp"

#include "base/text.hpp"
#include "physics/from_file/continuity.hpp"
#include "physics/from_file/driven_model.hpp"
#include "physics/from_file/hamiltonian_model.hpp"
#include "physics/from_file/metric.hpp"
#include "physics/geodesic/geodesic_model.hpp"

namespace kamscan::user_models {

std::unique_ptr<Model> formula_model(std::string_view text, const std::string& origin, const Job* job) {
  const formula::FormulaFile file = formula::FormulaFile::parse(text, origin);
  if (lower_case(file.kind()) == "action-angle")
    file.root().at("kind").fail("this kind of file is for 'kamscan average', which needs no compilation");
  file.require_kind({"metric", "hamiltonian"});
  if (lower_case(file.kind()) == "hamiltonian" && file.root().find("drive") != nullptr)
    return std::make_unique<Continuous<DrivenModel>>(file, uses_defaults_alone(file, job));
  if (lower_case(file.kind()) == "hamiltonian")
    return std::make_unique<Continuous<HamiltonianModel>>(file, uses_defaults_alone(file, job));
  return std::make_unique<Continuous<GeodesicModel>>(read_spacetime(file, parameter_sets(file, job)));
}

}  // namespace kamscan::user_models
