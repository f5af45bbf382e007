#pragma once

#include <optional>
#include <string>
#include <vector>

#include "equations/symbolic/tape.hpp"
#include "physics/from_file/hamiltonian_file.hpp"
#include "physics/model/model.hpp"

namespace kamscan::user_models {

/// Tries whether a hamiltonian has the period 2 pi in its angles, for one set of parameters.
class AngleCheck {
 public:
  explicit AngleCheck(const HamiltonianFile& system);

  /// What is wrong, if anything. `values` begin with those of the parameters.
  [[nodiscard]] std::optional<std::string> operator()(Parameters values) const;

 private:
  std::size_t parameter_count_;
  std::vector<std::string> names_;
  std::vector<bool> is_angle_;
  symbolic::Tape energy_;
};

}  // namespace kamscan::user_models
