#include "peers/textbook.hpp"

#include "equations/symbolic/derivative.hpp"

namespace kamscan::bench {

TextbookMsm::TextbookMsm() {
  const Expr a = Expr::variable("a");
  const Expr b = Expr::variable("b");
  const Expr energy = Expr::variable("E");
  const Expr momentum = Expr::variable("Lz");
  const Expr x = Expr::variable("x");
  const Expr v = Expr::variable("v");
  const Expr px = Expr::variable("p_x");
  const Expr pv = Expr::variable("p_v");

  const Expr c = a - b;
  const Expr d = (1 - square(c)) / 4;
  const Expr delta = -square(b) / (4 * d);
  const Expr h = c * (d - delta) - b;
  kappa2 = d + delta;
  const Expr v2 = square(v);
  const Expr s = 1 - v2;
  const Expr lambda = square(x) - kappa2;
  const Expr sigma = square(x) - kappa2 * v2;
  const Expr w = lambda + delta * s;
  const Expr big_p =
      2 * (x * (square(2 * x + 1) - 2 * v2 * (2 * delta + a * b - square(b)) + (square(b) - square(a))) -
           2 * v2 * (4 * delta * d - square(b)));
  const Expr big_r = 4 * square(w) + c * h * square(s);
  const Expr big_s = -4 * (c * (sigma + 2 * delta * v2) + b * v2);
  const Expr big_t = 8 * b * (x + 1) * w + s * (c * (square(b) - 4 * delta * d) - (4 * x + 2) * h);
  const Expr big_a = big_r + big_p;
  const Expr big_b = big_t + lambda * big_s;
  const Expr big_d = big_r * big_a - s * big_s * big_b;
  const Expr potential = square(momentum * big_r + s * energy * big_b) / (lambda * s) -
                         square(energy * big_a + momentum * big_s);
  const Expr hamiltonian =
      (16 * pow(sigma, 3) * (lambda * square(px) + s * square(pv)) + potential) / (2 * big_d);

  dynamics.parameters = {a, b, energy, momentum};
  dynamics.first_order = {x, v, px, pv};
  const Exprs slope = gradient(hamiltonian, dynamics.first_order);
  dynamics.first_order_rates = {slope[2], slope[3], -slope[0], -slope[1]};
  dynamics.height = v;
  vertical2 = substitute(Exprs{-(big_d + potential) / (16 * pow(sigma, 3))}, {{v, 0}})[0];
}

}  // namespace kamscan::bench
