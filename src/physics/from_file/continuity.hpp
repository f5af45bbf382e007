#pragma once

#include <mutex>
#include <utility>
#include <vector>

#include "equations/symbolic/tape.hpp"
#include "physics/model/model.hpp"

namespace kamscan::user_models {

/// Looks for a kink at which the Hamiltonian itself jumps, along lines through the space of the variables. An
/// orbit that meets one which is missed here ends as `inaccurate`.
class JumpSearch {
 public:
  JumpSearch(const Dynamics& dynamics, std::size_t own_parameters);

  /// The model's own parameters lead `values`.
  [[nodiscard]] std::optional<DomainError> operator()(Parameters values) const;

 private:
  [[nodiscard]] bool jumps_along(const symbolic::Tape& line, std::vector<double> inputs) const;

  std::size_t own_parameters_;
  std::size_t other_parameters_;
  std::vector<double> nodes_;
  /// For each variable that a kink depends on. The last input is that variable.
  std::vector<symbolic::Tape> lines_;
  std::size_t variables_;

  mutable std::mutex mutex_;
  mutable std::optional<std::pair<std::vector<double>, bool>> last_;
};

/// A model that objects to parameters for which its Hamiltonian jumps.
template <class Base>
class Continuous : public Base {
 public:
  using Base::Base;

  [[nodiscard]] std::optional<DomainError> domain_error(std::size_t form, Parameters values) const override {
    if (auto found = Base::domain_error(form, values)) return found;
    return search_(values);
  }

 private:
  JumpSearch search_{Base::dynamics({}), Base::info().parameter_count};
};

}  // namespace kamscan::user_models
