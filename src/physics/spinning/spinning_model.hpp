#pragma once

#include <array>
#include <optional>

#include "equations/symbolic/tape.hpp"
#include "physics/model/model.hpp"
#include "physics/spinning/spinning_equations.hpp"

namespace kamscan::spinning {

/// The symbols of a start.
struct Given {
  Expr energy = Expr::variable("@E");
  Expr momentum = Expr::variable("@Jz");
  Expr spin = Expr::variable("@S");
  Expr r = Expr::variable("@r");
  Expr p_r = Expr::variable("@P_r");
  Expr alpha = Expr::variable("@alpha");
  Expr beta = Expr::variable("@beta");
  /// The two parts of the state that the integrals fix.
  Exprs unknowns{Expr::variable("@unknown0"), Expr::variable("@unknown1")};
};

/// What tells the two spinning models apart.
struct Reduction {
  std::string name;
  std::string summary;
  /// See ModelInfo::example.
  std::string example;
  /// The model's own parameters, which come before E, Jz and S.
  std::vector<QuantitySpec> own;
  /// The coordinates of the section after r and P_r.
  std::vector<Column> angles;
  Body body;
  /// Its parameters are the start's quantities without r and P_r. It needs these, its variables with their
  /// rates and scales, and `height`; and for the angles, `point` and `measured`.
  Dynamics dynamics;
  /// The variables at a start, and what must vanish there, in the symbols of Given.
  Exprs start;
  Exprs conditions;
};

/// A spinning particle on the section z = 0, crossed downwards.
class SpinningModel : public Model {
 public:
  [[nodiscard]] const ModelInfo& info() const override { return info_; }
  [[nodiscard]] Dynamics dynamics(Variant variant) const override;
  [[nodiscard]] std::optional<DomainError> domain_error(std::size_t form, Parameters values) const override;
  [[nodiscard]] SectionStart interpret(std::size_t form, Parameters values) const override;
  [[nodiscard]] InitialState initial_state(Parameters parameters, const Point& point,
                                           const Limits& limits) const override;
  [[nodiscard]] std::vector<double> sample_positions(Parameters parameters,
                                                     const Limits& limits) const override;
  [[nodiscard]] std::vector<TrajectoryColumn> trajectory(std::size_t form, Variant variant) const override;

 protected:
  using Unknowns = std::array<double, 2>;

  explicit SpinningModel(Reduction reduction);

  /// None if the start is forbidden.
  [[nodiscard]] virtual std::optional<Unknowns> solve(Parameters parameters, const Point& point) const = 0;
  [[nodiscard]] const Reduction& reduction() const { return reduction_; }
  [[nodiscard]] bool in_domain(Parameters parameters, double r, const Limits& limits) const;

 private:
  [[nodiscard]] double horizon(Parameters parameters) const;
  [[nodiscard]] std::vector<double> at_start(Parameters parameters, const Point& point,
                                             Unknowns unknowns) const;

  Reduction reduction_;
  Motion motion_;
  ModelInfo info_;
  symbolic::Tape initial_state_;
};

/// The formulas with the reduction's variables replaced by their values at a start.
Exprs at_the_start(const Reduction& reduction, const Exprs& formulas);

}  // namespace kamscan::spinning
