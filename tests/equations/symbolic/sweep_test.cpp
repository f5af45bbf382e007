#include <gtest/gtest.h>

#include <numeric>

#include "equations/symbolic/tape.hpp"

namespace kamscan::symbolic {
namespace {

TEST(Sweep, GivesTheBitsOfSingleEvaluationsWhateverCameBefore) {
  const Expr a = Expr::variable("a");
  const Expr b = Expr::variable("b");
  const Expr x = Expr::variable("x");
  const Tape tape(std::vector{a, b, x},
                  std::vector{sqrt(a + x) / (b * b + x) - a * b, 3 * sin(a * x), 2 * b, x, Expr(5)});
  std::vector<double> places(37);
  for (const double first : {1.0, 1.5}) {
    std::iota(places.begin(), places.end(), first);
    for (const auto& [at_a, at_b] :
         {std::pair(1.0, 2.0), {1.0, 2.0}, {1.0, 3.0}, {2.0, 3.0}, {2.0, 3.0}, {1.0, 1.0}}) {
      const std::vector<std::vector<double>> swept = tape.sweep(std::array{at_a, at_b}, places);
      for (std::size_t i = 0; i < places.size(); ++i) {
        const std::vector<double> expected = tape(std::array{at_a, at_b, places[i]});
        for (std::size_t k = 0; k < expected.size(); ++k)
          ASSERT_EQ(swept[k].at(i), expected[k]) << k << " at " << i;
      }
    }
  }
}

}  // namespace
}  // namespace kamscan::symbolic
