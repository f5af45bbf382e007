#include "physics/model/exits.hpp"

#include <algorithm>

#include "equations/symbolic/derivative.hpp"

namespace kamscan {

// A kink across which nothing jumps does just that.
void land_on(Dynamics& dynamics, const Expr& distance) {
  if (std::ranges::count(dynamics.kinks, distance.node(), &Expr::node) == 0)
    dynamics.kinks.emplace_back(1, distance.node());
}

void add_exits(Dynamics& dynamics, const std::vector<Exit>& exits, const Expr& timescale, bool single) {
  // In timescales. A step that is aimed at a kink may end a little short of it, which has to count.
  const double lead = single ? 2e-4 : 4e-8;
  for (const Exit& exit : exits) {
    land_on(dynamics, exit.margin);
    const Expr rate = directional_derivative(Exprs{exit.margin}, dynamics.variables(), dynamics.flow())[0];
    Expr& margin = exit.status == Status::plunged ? dynamics.plunge_margin : dynamics.escape_margin;
    margin *= 1 - unit_step(lead * timescale * abs(rate) - exit.margin);
  }
}

}  // namespace kamscan
