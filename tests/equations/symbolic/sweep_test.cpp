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

TEST(Tape, AnEvaluationDoesNotDependOnThoseBefore) {
  const Expr a = Expr::variable("a");
  const Expr b = Expr::variable("b");
  const Expr x = Expr::variable("x");
  // More tapes than a thread remembers. None of them uses its third input.
  std::vector<Tape> tapes;
  for (int k = 0; k < 100; ++k)
    tapes.emplace_back(std::vector{a, b, Expr::variable("unused"), x},
                       std::vector{a * a * (b + k) + x * b, 1 / a});
  for (const std::size_t in_use : {1, 100}) {
    for (const int digits : {1111, 1111, 1112, 1122, 1222, 2222, 2221, 1221, 1211}) {
      const auto digit = [&](int place) { return static_cast<double>(digits / place % 10); };
      for (std::size_t k = 0; k < in_use; ++k) {
        const double first = digit(1000) * digit(1000) * (digit(100) + static_cast<double>(k));
        ASSERT_EQ(tapes[k](std::array{digit(1000), digit(100), digit(10), digit(1)}),
                  (std::vector{first + digit(1) * digit(100), 1 / digit(1000)}));
      }
    }
  }
  EXPECT_GT(tapes[0](std::array{0.0, 1.0, 1.0, 1.0})[1], 0);
  EXPECT_LT(tapes[0](std::array{-0.0, 1.0, 1.0, 1.0})[1], 0);
}

}  // namespace
}  // namespace kamscan::symbolic
