#pragma once

#include "equations/symbolic/tape.hpp"
#include "physics/from_file/hamiltonian_file.hpp"
#include "physics/model/model.hpp"

namespace kamscan::user_models {

/// The momentum with which both coordinates stand still at a position of the section. H is least there.
class LineOfRest {
 public:
  explicit LineOfRest(const HamiltonianFile& system);

  /// 0 if the section fixes a momentum, or if H is not convex in the momenta.
  [[nodiscard]] double momentum(Parameters parameters, double position) const;

 private:
  std::size_t parameter_count_;
  /// H with its slopes and curvatures, from the file's parameters, the position and the two momenta. None if
  /// the momentum is plainly 0.
  std::optional<symbolic::Tape> energy_;
};

}  // namespace kamscan::user_models
