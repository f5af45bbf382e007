#include "equations/formula/formula_file.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <numbers>

#include "equations/formula/limits.hpp"
#include "equations/formula/scope.hpp"
#include "equations/symbolic/tape.hpp"
#include "kamscan/error.hpp"
#include "support/complaint.hpp"

namespace kamscan::formula {
namespace {

using symbolic::Expr;
using symbolic::Exprs;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// Reads a small kind of file, with the variable r and one formula.
Expr read_sample_kind(const FormulaFile& file) {
  file.require_kind({"sample"});
  file.allow_only({"value", "names"});
  file.reserve({"E"});
  if (const Entry* names = file.root().find("names")) read_names(*names);
  return Scope(file, {{"r", Expr::variable("r")}}).formula(file.root().at("value"));
}

std::string refusal_of_file(const std::string& text) {
  return testing::complaint([&] { read_sample_kind(FormulaFile::parse(text, "f.toml")); });
}

std::string refusal_of_body(const std::string& body) { return refusal_of_file("kind = 'sample'\n" + body); }

TEST(FormulaFile, KeepsParametersInOrderAndTakesDefinitionsInAny) {
  const std::string text = R"(kind = "sample"
value = "f + Δ"
[parameters]
z = 2
b = −.5D0
angle = "pi/2"
[define]
f = "Δ*g"
"Δ" = "r^2 - g"
g = "z*half"
half = 0.5
)";
  const FormulaFile file = FormulaFile::parse(text, "f.toml");
  EXPECT_EQ(file.kind(), "sample");
  EXPECT_EQ(file.text(), text);
  std::vector<std::pair<std::string, double>> parameters;
  for (const Parameter& parameter : file.parameters())
    parameters.emplace_back(parameter.name, parameter.fallback);
  EXPECT_THAT(parameters, ElementsAre(std::pair{"z", 2.0}, std::pair{"b", -0.5},
                                      std::pair{"angle", std::numbers::pi / 2}));
  const symbolic::Tape tape(Exprs{Expr::variable("r"), file.parameters()[0].variable},
                            Exprs{read_sample_kind(file)});
  EXPECT_EQ(tape(std::vector{3.0, 4.0}).front(), 21);
}

double value_of_body(const std::string& body, double r) {
  const Expr value = read_sample_kind(FormulaFile::parse("kind = 'sample'\n" + body, "f.toml"));
  return symbolic::Tape(Exprs{Expr::variable("r")}, Exprs{value})(std::vector{r}).front();
}

TEST(FormulaFile, TakesNamedCharactersInEveryFormOfString) {
  EXPECT_EQ(value_of_body(R"toml(value = "\[CapitalDelta] + \\[CapitalSigma] + Subscript[\[Alpha], 13]"
[define]
"\[CapitalDelta]" = '\[CapitalSigma]*r'
Sigma = """1\
   0*\[Omega]"""
ω = """r"""
alpha13 = 'Subscript[b, 1]'
"Subscript[b, 1]" = 0.5)toml",
                          3),
            120.5);
}

TEST(FormulaFile, ItsOwnNamesComeBeforeFunctionsAndConstantsThatAreNotReserved) {
  for (const char* name : {"sign", "arccot", "E", "e", "Pi", "Sin", "Log", "max", "Degree", "Subscript"})
    EXPECT_DOUBLE_EQ(value_of_body(fmt::format("value = '{0}^r + {0}'\n[define]\n{0} = 'r + 1'", name), 2),
                     12);
  EXPECT_EQ(value_of_body("value = 'θ - theta'\n[define]\n'θ' = '5*theta'\ntheta = 'r'", 2), 8);
  EXPECT_EQ(value_of_body("value = 'Π'\n[define]\n'Π' = 'Pi*r'", 2), 2 * std::numbers::pi);
  EXPECT_THAT(refusal_of_body("value = 'ϵ'\n[define]\n'ε' = 1\nepsilon = 2"), HasSubstr("unknown name 'ϵ'"));
}

TEST(FormulaFile, GivesTypedAccessToOtherKeys) {
  const FormulaFile file =
      FormulaFile::parse("kind = 'k'\nnames = ['q', 'p']\n[[mode]]\nn = [1, -2]\non = true\nway = 'up'", "f");
  EXPECT_THAT(read_names(file.root().at("names")), ElementsAre("q", "p"));
  const Entry& mode = file.root().at("mode").items().front();
  EXPECT_EQ(mode.at("n").items(2, "angle")[1].number(), -2);
  EXPECT_EQ(mode.at("way").choice({"down", "up"}), 1);
  EXPECT_THROW(static_cast<void>(mode.at("n").items(3, "angle")), InputError);
  EXPECT_THROW(static_cast<void>(mode.at("on").number()), InputError);
}

TEST(FormulaFile, ShowsTheLineWithACaret) {
  EXPECT_EQ(refusal_of_body("value = 1\n[define]\n\"Δ\" = \"r − 2r\"  # note\n"),
            "f.toml:4:13: an operator is missing; for a product write 2*r\n"
            "  \"Δ\" = \"r − 2r\"  # note\n"
            "              ^");
}

TEST(FormulaFile, PointsIntoEveryFormOfString) {
  const std::pair<const char*, const char*> cases[] = {{"value = 'r + $'", ":2:14:"},
                                                       {R"(value = "\[Pi]*r² + $")", ":2:21:"},
                                                       {R"(value = "r\t\u2212 $")", ":2:20:"},
                                                       {"value = \"\"\"\nr +\n  2*$\"\"\"", ":4:5:"},
                                                       {"value = '''\r\nr +\r\n  2*$'''", ":4:5:"},
                                                       {"value = \"\"\"r + \\\n\n   $\"\"\"", ":4:4:"},
                                                       {"value = 1\ndefine = {a = 'r', b = '$'}", ":3:25:"}};
  for (const auto& [body, place] : cases) EXPECT_THAT(refusal_of_body(body), HasSubstr(place));
}

TEST(FormulaFile, KeepsGreekLettersAfterAContinuedLine) {
  const FormulaFile file = FormulaFile::parse("kind = \"\"\"a \\\n  Δ−µ𝜃\"\"\"", "f.toml");
  EXPECT_EQ(file.kind(), "a Δ−µ𝜃");
  EXPECT_THAT(refusal_of_body("value = +['Γ']"), HasSubstr("not valid TOML"));
}

TEST(FormulaFile, ShowsOnlyPartOfALongLine) {
  const std::string blanks(5000, ' ');
  const std::string message = refusal_of_body("value = '" + blanks + "$" + blanks + "'");
  EXPECT_THAT(message, AllOf(HasSubstr(":2:5010:"), HasSubstr("\n  ..." + std::string(70, ' ') + "$"),
                             ::testing::EndsWith("...\n" + std::string(75, ' ') + "^")));
}

TEST(FormulaFile, NamesTheCauseAndTheFix) {
  const std::pair<const char*, const char*> cases[] = {
      {"", "the file lacks 'value'"},
      {"valeu = 1", ":2:1: unknown key 'valeu'; did you mean 'value'?"},
      {"[paramters]", "did you mean 'parameters'?"},
      {"[define]\nvalue = 1", ":3:1: 'value' stands in [define]; move it above the first table"},
      {"value = [1]", ":2:9: 'value' needs a formula in quotes"},
      {"value = 2*r", "with the quotes"},
      {"value = 1\nvalue = 2", ":3:"},
      {"value = nan", "needs a finite number"},
      {"value = “r”", ":2:9: '“' can stand only between plain quotes"},
      {"[define]\né = 'r'", ":3:1: 'é' can stand only between plain quotes"},
      {"value = \"r +\n 1\"", "triple quotes"},
      {"[define]\nDelta = '1 + Δ'", "Delta -> Delta"},
      {"parameters = 1", "'parameters' needs a table"},
      {"[parameters]\nm = true", "'m' needs a number"},
      {"[parameters]\nm = 'r'", "only numbers, pi and functions"},
      {"[parameters]\nE = 1", ":3:1: 'E' already names a quantity"},
      {"[parameters]\nr = 1", "'r' is already a variable"},
      {"[parameters]\nsin = 1", "'sin' is built in"},
      {"[parameters]\na-b = 1", "'a-b' is not a name"},
      {"[parameters]\nm = 1\n[define]\nm = 2", ":5:1: 'm' is already"},
      {"[define]\nunused = 'Sigm'\nSigma = 1", "did you mean 'Sigma'?"},
      {"[define]\na = 'a'", "'a' is defined in terms of itself: a -> a"},
      {"[define]\nz = 'a'\na = 'b'\nb = 'c'\nc = '1 + a'",
       ":6:10: 'a' is defined in terms of itself: a -> b -> c -> a"},
      {"names = ['q', 'q']", ":2:15: 'q' is listed twice"}};
  for (const auto& [body, message] : cases) EXPECT_THAT(refusal_of_body(body), HasSubstr(message));
  EXPECT_THAT(refusal_of_file(""), HasSubstr("the file lacks 'kind'"));
  EXPECT_THAT(refusal_of_file("kind = 'sampel'"), HasSubstr("did you mean 'sample'?"));
  EXPECT_THAT(refusal_of_file("command = 'scan'"), HasSubstr("kamscan run"));
}

TEST(FormulaFile, TakesALongChainOfDefinitions) {
  std::string body = "value = 'd0'\n[define]\n";
  for (int i = 0; i < 9000; ++i) body += fmt::format("d{}='sin(d{})'\n", i, i + 1);
  EXPECT_EQ(refusal_of_body(body + "d9000 = 'r'"), "(accepted)");
  EXPECT_THAT(refusal_of_body(body + "d9000 = 'd0'"), HasSubstr("d11 -> ... -> d0"));
}

TEST(FormulaFile, RefusesWhatPassesALimit) {
  EXPECT_THAT(refusal_of_body(std::string(limits::file_bytes, '#')), HasSubstr("256 KiB"));
  std::string dotted;
  for (int i = 0; i < 60000; ++i) dotted += "'='.";
  EXPECT_THAT(refusal_of_body(dotted + "a = 1"), HasSubstr("nested more than 16 deep"));
  EXPECT_THAT(refusal_of_body("value = " + std::string(1000, '[')), HasSubstr("nested more than 16 deep"));
  std::string parameters = "[parameters]\n";
  for (int i = 0; i < 65; ++i) parameters += fmt::format("p{} = 1.5\n", i);
  EXPECT_THAT(refusal_of_body(parameters), HasSubstr("more than 64 parameters"));
  std::string definitions = "[define]\n";
  for (int i = 1; i < 1200; ++i) definitions += fmt::format("d{0} = '(r + {0})^1023'\n", i);
  EXPECT_THAT(refusal_of_body(definitions), HasSubstr("more than 20000 operations"));
}

TEST(FormulaFile, TakesKeywordsInAnyCaseButNotNames) {
  const FormulaFile file =
      FormulaFile::parse("Kind = 'SAMPLE'\nVALUE = 'm - M'\n[Define]\nm = 5\nM = 2", "f");
  EXPECT_EQ(read_sample_kind(file).coefficient(), 3);
  EXPECT_EQ(FormulaFile::parse("kind = 'k'\n[f]\nJ = 1", "f").root().at("f").find("j"), nullptr);
  EXPECT_THAT(refusal_of_body("value = 1\nValue = 2"), HasSubstr("'value' is given twice"));
}

TEST(FormulaFile, ReadsAFileSavedOnWindows) {
  const auto path = std::filesystem::path(::testing::TempDir()) / "kamscan_formula_utf16.toml";
  std::string bytes = "\xFF\xFE";
  for (const char c : std::string("kind = 'sample'\r\nvalue = '3'\r\n")) bytes += {c, '\0'};
  std::ofstream(path, std::ios::binary) << bytes;
  EXPECT_EQ(read_sample_kind(FormulaFile::read(path)).coefficient(), 3);
  std::filesystem::remove(path);
  EXPECT_THROW(FormulaFile::read(path), InputError);
}

}  // namespace
}  // namespace kamscan::formula
