#include "io/job/grid.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "base/stop_check.hpp"
#include "base/text.hpp"
#include "io/job/row_counter.hpp"
#include "support/complaint.hpp"
#include "support/scratch.hpp"

namespace kamscan {
namespace {

using namespace std::string_literals;
using ::testing::AllOf;
using testing::complaint;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using Points = std::vector<std::vector<double>>;

QuantitySpec spec(const char* name, std::optional<double> fallback = {}) {
  return {name, "1", "", fallback, name == "rho"s};
}

/// The grid of "NAME=VALUES ...", and of a table of starts with these bytes.
Grid grid_of(std::string_view words, const std::optional<std::string>& table = {}) {
  Job job;
  for (const std::string_view word : split(words, ' ')) {
    const auto parts = split(word, '=');
    if (parts.size() == 2)
      job.quantities.push_back({std::string(parts[0]), Values::parse(parts[1], parts[0])});
  }
  const testing::Scratch folder;
  if (table) job.options["starts"] = folder.write("starts.csv", *table).string();
  return Grid(job, {{spec("a"), spec("E"), spec("Lz"), spec("rho"), spec("rhodot", 0)},
                    {spec("a"), spec("E"), spec("Lz"), spec("r"), spec("rdot", 0)},
                    {spec("a"), spec("E"), spec("Lz"), spec("r"), spec("P_r", 0)},
                    {spec("a"), spec("p"), spec("e"), spec("x"), spec("q", NAN)}});
}

Points points_of(const Grid& grid) {
  Points points(grid.size());
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = grid.values(i);
  return points;
}

std::string refusal(std::string_view words, const std::optional<std::string>& table = {}) {
  return complaint([&] { grid_of(words, table); });
}

std::string utf16(std::string_view ascii, bool big_endian) {
  std::string bytes;
  for (const char letter : ascii) bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

TEST(Starts, ASecondHeaderThatDiffersIsRefused) {
  for (const std::string second :
       {"# E Lz rho", "# Lz E r", "#p,e,x", "% E Lz ρ", "E Lz rho", "# E [1] Lz [M] rho [M]", "# E Lz radius",
        "# E Lz rho\n# made on Monday\n"}) {
    EXPECT_THAT(complaint([&] { grid_of("a=0", "# E Lz r\n0.95 3 8\n" + second + "\n0.95 3 9\n"); }),
                AllOf(HasSubstr("line 3: "), HasSubstr("is a second header")))
        << second;
  }
  EXPECT_THAT(complaint([] { grid_of("a=0 E=0.9", "Lz,r\n3,8\nr,Lz\n8,3\n"); }), HasSubstr("second header"));
  EXPECT_THAT(complaint([] { grid_of("a=0 E=0.9 Lz=3", "# r\n8\n# rho\n8\n"); }), HasSubstr("second header"));
}

TEST(Starts, ARepeatedHeaderAndCommentsAmongTheRowsAreSkipped) {
  for (const std::string between : {"# E Lz r", "E Lz r", "# E,LZ,r", "# E = 0.95", "# now a higher E"}) {
    const Grid grid = grid_of("a=0", "# E Lz r\n0.95 3 8\n" + between + "\n0.95 3 9\n# E Lz rho\n");
    EXPECT_EQ(points_of(grid), (Points{{0, 0.95, 3, 8, 0}, {0, 0.95, 3, 9, 0}})) << between;
    EXPECT_TRUE(grid.notes().empty()) << between;
  }
  EXPECT_THAT(grid_of("a=0", "# E Lz r\n0.95 3 8\n# a second batch\n0.95 3 9\n").notes(),
              ElementsAre(HasSubstr("is taken as a comment")));
}

TEST(Starts, RowsAreCountedAcrossBlocksWithoutTitlesAndComments) {
  RowCounter counter;
  for (const char byte : std::string_view("Run 7\r\nname,E,q2\r\nfirst,0.9,1\r\n\r\nsecond,-.5,2\r\n3,4,5"))
    counter.add({&byte, 1});
  EXPECT_EQ(counter.rows(), 3);
}

TEST(Starts, ReadingEndsOnRequest) {
  const testing::Scratch folder;
  std::string table = "E\n";
  for (int row = 0; row < 10000; ++row) table += "1\n";
  Job job;
  job.options["starts"] = folder.write("starts.csv", table).string();
  // First among the bytes, then among the rows.
  for (int patience : {0, 2}) {
    const StopCheck check([&] { return patience-- == 0; });
    EXPECT_THROW(Grid(job, {{spec("E")}}), Stopped);
  }
}

TEST(Grid, LastQuantityVariesFastest) {
  const Grid grid = grid_of("rho=7,8 E=1 lz=3 a=0:1:2");
  EXPECT_EQ(points_of(grid), (Points{{0, 1, 3, 7, 0}, {1, 1, 3, 7, 0}, {0, 1, 3, 8, 0}, {1, 1, 3, 8, 0}}));
  const GridLayout layout = grid.layout();
  ASSERT_EQ(layout.axes.size(), 2U);
  EXPECT_EQ(layout.axes[0].name, "rho");
  EXPECT_THAT(layout.order, ElementsAre("a", "E", "Lz", "rho", "rhodot"));
  EXPECT_TRUE(grid.varies(0) && grid.given(1) && !grid.varies(1) && !grid.given(4));
}

TEST(Grid, StartsAreSlowest) {
  const Grid grid = grid_of("a=0,1 E=1", "Lz,rho\n3,7\n3,8\n");
  EXPECT_EQ(points_of(grid), (Points{{0, 1, 3, 7, 0}, {1, 1, 3, 7, 0}, {0, 1, 3, 8, 0}, {1, 1, 3, 8, 0}}));
  EXPECT_EQ(grid.layout().axes[0].name, "start");
  EXPECT_TRUE(!grid.varies(2) && grid.varies(3));
}

TEST(Grid, OptionalQuantityStaysOutOfTheLayout) {
  EXPECT_THAT(grid_of("a=0 p=9 e=0.5 x=1").layout().order, ElementsAre("a", "p", "e", "x"));
}

TEST(Grid, NoQuantitiesAreOnePoint) { EXPECT_EQ(Grid(Job{}, {}).size(), 1U); }

TEST(Grid, AutomaticValuesAreFractionsUntilResolved) {
  Grid grid = grid_of("a=0 E=1 Lz=3 rho=auto:2");
  EXPECT_EQ(grid.layout().axes[0].name, "rho_fraction");
  grid.resolve(3, 4, 8);
  EXPECT_EQ(grid.layout().axes[0].name, "rho");
  EXPECT_EQ(points_of(grid), (Points{{0, 1, 3, 5, 0}, {0, 1, 3, 7, 0}}));
}

TEST(Grid, HintsAtADecimalComma) {
  const Grid grid = grid_of("a=0,05 E=0.9,1 Lz=3 rho=8");
  EXPECT_THAT(grid.with_comma_hint("too large", 0), AllOf(HasSubstr("decimal comma"), HasSubstr("a=0.05")));
  EXPECT_EQ(grid.with_comma_hint("too large", 1), "too large");
}

TEST(Grid, NamesWhatIsWrong) {
  EXPECT_THAT(refusal("a=0 E=1 Lz=3 roh=8"), HasSubstr("Did you mean 'rho'?"));
  EXPECT_THAT(refusal("a=0 E=1 rho=8"), HasSubstr("missing Lz"));
  EXPECT_THAT(refusal("a=0 E=1 Lz=3 lz=3 rho=8"), HasSubstr("Lz is given twice"));
  EXPECT_THAT(refusal("a=0 E=1 Lz=3 rho=8 rdot=1"), HasSubstr("do not go together"));
  EXPECT_THAT(refusal("a=0 e=1 Lz=3 rho=8"), HasSubstr("did you mean E?"));
  EXPECT_THAT(refusal("a=auto:3 E=1 Lz=3 rho=8"), HasSubstr("a cannot be auto"));
  EXPECT_THAT(complaint([] { Grid({"", "", {{"a", NAN}}, {}}, {{spec("a")}}); }), HasSubstr("not a finite"));
}

TEST(Grid, AbsurdSizeIsRefusedWithoutOverflow) {
  EXPECT_THAT(refusal("a=0:1:65536 E=0:1:65536 Lz=0:1:65536 rho=0:1:65536"), HasSubstr("1.84e+19 points"));
  EXPECT_THAT(refusal("a=0 E=1 Lz=3 rho=0:1:1e9"), HasSubstr("1000000000 values"));
}

TEST(StartsTable, EveryWayOfSavingGivesTheSameStarts) {
  const std::string clean = "rho,rhodot\n8.5,-0.0001\n9,0\n";
  for (const std::string& table : std::vector<std::string>{
           clean,
           "\xEF\xBB\xBF" + clean,
           "\xFF\xFE" + utf16(clean, false),
           "\xFE\xFF" + utf16(clean, true),
           utf16(clean, false),
           "# r\xE9sonance, in Latin-1\n" + clean,
           "rho,rhodot\r\n8.5,-0.0001\r\n9,0",
           "rho,rhodot\r8.5,-0.0001\r9,0\r",
           "rho;rhodot\n8,5;-0,0001\n9;0\n",
           "sep=;\nrho;rhodot;;\n8.5;-1E-4;;\n;;;\n9;0;;\n",
           "rho\trhodot\n8,5\t-0,0001\n9\t0\n",
           "rho\t\trhodot\n8.5\t\t-0.0001\n9\t\t\t0\n",
           "   rho    rhodot\n  8.5D0  -1.0D-4\n  9.D0    0.D0\n",
           "# rho rhodot\n8.500000000000000000e+00 -1.000000000000000048e-04\n9 0\n",
           "# rho rhodot\n8.5, -1e-4\n9, 0\n",
           "# rho,rhodot\n8.5 -1e-4\n9 0\n",
           "Starts for a scan\n\n# rho rhodot\n8.5 -1e-4\n9 0\n",
           "# a = 0.9, E = 1\nRun 3 of a series,\n" + clean,
           "rho,rhodot\n# a comment\n8.5,-1e-4 # inner\n\n% more\n9,0\n",
           ",rho,rhodot\n0,8.5,-1e-4\n1,9,0\n",
           "#,rho,rhodot\n1,8.5,-1e-4\n2,9,0\n",
           "\"rho\" \"rhodot\"\n\"1\" 8.5 -1e-4\n\"2\" 9 0\n",
           "RHODOT , Rho\n−1.*^-4 , 8.5\n0 , 9.\n",
           "name,rho,rhodot,remark\n\"one, \"\"inner\"\"\n line\",\"8.5\",-1e-4,\ntwo,9,0,x\n",
           "rho,rhodot\n8.5,-1e-4\nrho,rhodot\n9,0\n",
       }) {
    SCOPED_TRACE(table);
    EXPECT_NO_THROW(EXPECT_EQ(points_of(grid_of("a=0 E=1 Lz=3", table)),
                              (Points{{0, 1, 3, 8.5, -1e-4}, {0, 1, 3, 9, 0}})));
  }
}

TEST(StartsTable, DoubtIsAnErrorWithItsLine) {
  for (const auto& [table, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "is empty"},
           {"8.5,0\n9,0\n", "no header"},
           {"rho,rhodot\n", "no rows"},
           {"8,0\nrho,rhodot\n9,0\n", "line 1: these numbers stand above the header"},
           {"rho,rhodot\n8,5,0\n", "line 2: '8,5,0' has 3 cells"},
           {"rho rhodot\n8,5\n", "line 2: '8,5' has 1 cell"},
           {"rho,rhodot\n8,0\n9,\n", "line 3, column 'rhodot': a number is missing"},
           {"rho,rhodot\n8,0\n#N/A,0\n", "line 3, column 'rho': '#N/A'"},
           {"rho,rhodot\nnan,0\n", "line 2, column 'rho': 'nan' is not a finite"},
           {"rho\n8\n\"\"\n9\n", "line 3, column 'rho': a number is missing"},
           {"rho;rhodot\n1.234;0,5\n", "Use one decimal mark"},
           {"rho\trhodot\n1,234\t0\n", "decimals or thousands"},
           {"rho,rhodot\n\"8,0\n9,0\n", "line 2: a quote"},
           {"rho,rho_dot\n8,0\n", "Did you mean 'rhodot'?"},
           {"rho,rhodot [1]\n8,0\n", "Did you mean 'rhodot'?"},
           {"rho,rdot\n8,1\n", "do not go together"},
           {"rho,rho\n8,9\n", "two columns for rho"},
           {"rho,Lz\n8,2\n", "Lz is given both"},
           {"PK\3\4", "save it as CSV"},
       }) {
    EXPECT_THAT(refusal("a=0 E=1 Lz=3", table), HasSubstr(message)) << table;
  }
}

TEST(StartsTable, NothingIsPassedOverInSilence) {
  const Grid grid = grid_of("", "a,p,e,x,status,crossings,mlce,E,Lz,r\n0,9,0.5,1,ok,20,nan,0.95,3,6\n");
  EXPECT_EQ(points_of(grid), (Points{{0, 0.95, 3, 6, 0}}));
  EXPECT_THAT(grid.notes(), ElementsAre(HasSubstr("'p', 'e', 'x', 'status', 'crossings', 'mlce'")));
  EXPECT_THAT(grid_of("a=0 E=1 Lz=3", "rho\n8\n\n9\n").notes(), ElementsAre(HasSubstr("line 3 is empty")));
}

TEST(StartsTable, ResultColumnIsNotAQuantityInAnotherCase) {
  EXPECT_FALSE(grid_of("", "a,p,e,x,status,crossings,Q\n0,9,0.5,1,ok,20,2.4\n").given(4));
}

TEST(StartsTable, TakesTheFormThatUsesItsColumns) {
  EXPECT_EQ(grid_of("a=0 E=1 Lz=3", "r,P_r\n8,1\n").form(), 2U);
}

}  // namespace
}  // namespace kamscan
