#include "base/parse/number.hpp"

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstdio>

#include "base/parse/suggest.hpp"
#include "kamscan/job.hpp"
#include "support/complaint.hpp"

namespace kamscan {
namespace {

using testing::complaint;
using ::testing::HasSubstr;

/// Every finite double, subnormal ones too.
double any_finite_double() {
  const auto value = std::bit_cast<double>(*rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
  RC_PRE(std::isfinite(value));
  return value;
}

std::string replaced(std::string text, char from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, 1, to);
  }
  return text;
}

TEST(Number, ReadsEveryDialect) {
  for (const char* text : {"-1e-4", "-0.0001", "-.0001", "-1.0D-4", "-0.1d-03", "-1.*^-4", "-1.`20.*^-4",
                           "−1E−4", "–0.0001", " -1e-4\t", "\u00A0-1e-4\u00A0"}) {
    EXPECT_EQ(read_number(text), -1e-4) << text;
  }
  EXPECT_EQ(read_number("+3."), 3);
  EXPECT_EQ(read_number("0,9", ','), 0.9);
  EXPECT_EQ(read_number("9007199254740993.0000001"), 9007199254740994.0);  // just above a tie
}

TEST(Number, RefusesAllElse) {
  for (const char* text : {"", ".", "-", "nan", "inf", "-Infinity", "1e999", "1e-999", "0x10", "1e", "1e+",
                           "--1", "+-1", "1 2", "0,9", "1.2.3", "1-100", "3M", "1/3"}) {
    EXPECT_EQ(read_number(text), std::nullopt) << text;
  }
  EXPECT_THAT(why_not_a_number("0,9"), HasSubstr("write 0.9"));
  EXPECT_THAT(why_not_a_number("1/4"), HasSubstr("write 0.25"));
  EXPECT_THAT(why_not_a_number("NaN"), HasSubstr("not a finite number"));
  EXPECT_THAT(why_not_a_number("1e999"), HasSubstr("range"));
}

TEST(Number, ReadsWholeNumbersExactly) {
  EXPECT_EQ(read_integer("1e6"), 1000000);
  EXPECT_EQ(read_integer("9007199254740993"), 9007199254740993);
  EXPECT_EQ(read_integer("2.5"), std::nullopt);
  EXPECT_EQ(read_integer("1e19"), std::nullopt);
}

TEST(Number, EndsWhereAFormulaGoesOn) {
  EXPECT_EQ(number_length("2.5e-3*r"), 6U);
  EXPECT_EQ(number_length("2*e"), 1U);
  EXPECT_EQ(number_length("2delta"), 1U);
  EXPECT_EQ(number_length("r"), 0U);
}

TEST(Number, ShortestTextReadsBackBitForBit) {
  EXPECT_TRUE(rc::check([] {
    const double value = any_finite_double();
    const double back = read_number(number_text(value)).value_or(NAN);
    RC_ASSERT(std::bit_cast<std::uint64_t>(back) == std::bit_cast<std::uint64_t>(value));
  }));
}

TEST(Number, EveryDialectOfPrintfTextIsTheSameDouble) {
  EXPECT_TRUE(rc::check([] {
    const double value = any_finite_double();
    std::array<char, 40> printed{};
    std::snprintf(printed.data(), printed.size(), "%.17e", value);
    const std::string text = printed.data();
    for (const std::string& form :
         {text, replaced(text, 'e', "D"), replaced(text, 'e', "*^"), replaced(text, '-', "−")}) {
      RC_ASSERT(read_number(form).value_or(NAN) == value);
    }
    RC_ASSERT(read_number(replaced(text, '.', ","), ',').value_or(NAN) == value);
  }));
}

TEST(Values, RangeIsNumpysLinspace) {
  const Values values = Values::parse("0.1:0.7:7", "a");
  const std::array from_numpy = {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7};
  ASSERT_EQ(values.size(), from_numpy.size());
  for (std::size_t i = 0; i < values.size(); ++i) EXPECT_EQ(values[i], from_numpy[i]) << i;
}

TEST(Values, TextReadsBack) {
  for (const char* text : {"0.9", "-0.0004,0", "15:7:400", "auto:64"})
    EXPECT_EQ(Values::parse(text, "a").text(), text);
  EXPECT_EQ(Values::parse("auto:4", "rho")[1], 0.375);
}

TEST(Values, SlipsGetTheNearestValidForm) {
  const auto slip = [](const char* text) { return complaint([&] { Values::parse(text, "rho"); }); };
  EXPECT_THAT(slip("15:7"), HasSubstr("rho=15:7:100"));
  EXPECT_THAT(slip("6:15:0.1"), HasSubstr("number of values"));
  EXPECT_THAT(slip("0:0.1:1"), HasSubstr("2 or more"));
  EXPECT_THAT(slip("6,5:15:10"), HasSubstr("write 6.5"));
  EXPECT_THAT(slip("1,,2"), HasSubstr("missing"));
  EXPECT_THAT(slip("auto"), HasSubstr("auto:COUNT"));
  EXPECT_THAT(slip("-1e308:1e308:3"), HasSubstr("not finite"));
}

TEST(Suggest, ExactCaseWinsAndAnotherMustBeUnique) {
  EXPECT_EQ(match_name("e", {"E", "e"}), "e");
  EXPECT_EQ(match_name("lz", {"E", "Lz"}), "Lz");
  EXPECT_EQ(match_name("LZ", {"lz", "Lz"}), std::nullopt);
}

TEST(Suggest, OffersOnlyWhatIsClose) {
  const std::vector<std::string> names = {"a", "rho", "rhodot"};
  EXPECT_EQ(did_you_mean("roh", names), "Did you mean 'rho'?");
  EXPECT_EQ(did_you_mean("Rho_Dot", names), "Did you mean 'rhodot'?");
  EXPECT_EQ(did_you_mean("q", names), "Choose from a, rho, rhodot.");
}

}  // namespace
}  // namespace kamscan
