#include <gmock/gmock.h>

#include "base/parse/text_file.hpp"
#include "io/job/options.hpp"
#include "kamscan/job.hpp"
#include "support/complaint.hpp"
#include "support/scratch.hpp"

namespace kamscan {
namespace {

using namespace std::string_literals;
using ::testing::AllOf;
using testing::complaint;
using ::testing::HasSubstr;

Job job_with(const std::string& text) { return parse_job("command = \"scan\"\n" + text, "job.toml"); }

Options options_with(const std::string& text) {
  return Options(
      job_with("[options]\n" + text),
      {{"crossings", OptionType::integer, "N", "", std::int64_t{2000}, 1},
       {"tolerance", OptionType::real, "X", "", 1e-11, 1e-15, 1e-3},
       {"no-chaos", OptionType::flag, "", ""},
       {"centre", OptionType::text, "RHO,RHODOT", ""},
       {.name = "flux", .type = OptionType::text, .placeholder = "", .help = "", .choices = {"kludge"}}});
}

TEST(JobFile, QuantitiesKeepTheirOrder) {
  const Job job = job_with("model = \"msm\"\n[quantities]\nrho = \"6.5:15:400\"\nb = [0, 2.1]\nE = 1\n");
  EXPECT_EQ(job.model, "msm");
  std::string typed;
  for (const auto& [name, values] : job.quantities) typed += name + "=" + values.text() + " ";
  EXPECT_EQ(typed, "rho=6.5:15:400 b=0,2.1 E=1 ");
}

TEST(JobFile, NumbersAreReadAsEverywhereElse) {
  const Job job = parse_job(
      "\xEF\xBB\xBF"
      "Command\u00A0= \"scan\" # 1.D0\r\nmodel = \"1.D0\"\r\n[Quantities]\r\n"
      "b = [\r\n−1.0D-4, # first\r\n.5, 1.*^2, 007, \"3.\"]\r\n",
      "job.toml");
  EXPECT_EQ(job.model, "1.D0");
  EXPECT_EQ(job.quantities.at(0).values.text(), "-0.0001,0.5,100,7,3");
}

TEST(JobFile, SurvivesARoundTrip) {
  const std::vector<double> hard = {-0.0, 0.1 + 0.2, 1e15, 1e300, 5e-324};
  const Job job{"scan",
                "my \"own\"\\\n.toml",
                {{"z", hard}, {"ρ", Values::range(0.1, 0.7, 7)}, {"a", Values::automatic(3)}},
                {{"crossings", std::int64_t{5}}, {"radius", 100.0}, {"sections", true}, {"centre", "1,2"s}},
                {{"r", std::vector<double>{8, 9}}}};
  const Job back = parse_job(to_toml(job), "text");
  EXPECT_EQ(back.model, job.model);
  EXPECT_EQ(back.options, job.options);
  ASSERT_EQ(back.quantities.size(), 3U);
  for (std::size_t i = 0; i < 3; ++i) {
    EXPECT_EQ(back.quantities[i].name, job.quantities[i].name);
    EXPECT_EQ(back.quantities[i].values.text(), job.quantities[i].values.text());
  }
  EXPECT_EQ(back.starts.at(0).values.text(), "8,9");
}

TEST(JobFile, SlipsGetTheLineAndTheFix) {
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"modle = \"kerr\"", "Did you mean 'model'?"},
           {"crossings = 5", "[options]"},
           {"model = kerr", "\"kerr\""},
           {"model = “kerr”", "straight quotes"},
           {"quantities.a = 0,9", "Write 0.9"},
           {"quantities.rho = 6.5:15:400", "\"6.5:15:400\""},
           {"quantities.E = nan", "not a finite number"},
           {"quantities.E = []", "no values"},
           {"quantities.E = true", "must be a number"},
       }) {
    EXPECT_THAT(complaint([line = text] { job_with(line); }),
                AllOf(HasSubstr("job.toml, line 2"), HasSubstr(message)));
  }
  EXPECT_THAT(complaint([] { parse_job("", "job.toml"); }), HasSubstr("no command"));
}

TEST(JobFile, WhatWouldExhaustTheParserOrTheMemoryIsRefused) {
  std::string dotted = R"(a = """x"""")"
                       "\n";
  for (int i = 0; i < 60000; ++i) dotted += "'='.";
  EXPECT_THAT(complaint([&] { job_with(dotted + "a = 1"); }),
              HasSubstr("line 3: tables and lists are nested"));

  EXPECT_THAT(complaint([] { read_job("/dev/zero"); }), HasSubstr("is not text"));
  const testing::Scratch folder;
  const auto sparse = folder.write("data.csv", std::string(1U << 16U, '1'));
  std::filesystem::resize_file(sparse, table_limit.bytes + 1);
  EXPECT_THAT(complaint([&] { read_job(sparse); }), HasSubstr("64 MiB that a job file may have"));
  EXPECT_THAT(complaint([&] { read_text_file(sparse); }),
              HasSubstr("2048 MiB that a table of starts may have"));
}

TEST(JobFile, InputsAreFoundBesideIt) {
  const testing::Scratch folder;
  const auto starts = folder.write("starts.csv", "");
  const Job job = read_job(
      folder.write("job.toml", "command = 'scan'\noptions = {starts = 'starts.csv', output = 'starts.csv'}"));
  EXPECT_EQ(job.options.at("starts"), OptionValue(starts.string()));
  EXPECT_EQ(job.options.at("output"), OptionValue("starts.csv"s));
}

TEST(Options, AreConvertedAndCompleted) {
  const Options options =
      options_with("crossings = 1e6\nno_chaos = 'yes'\ncentre = [-1, 0]\nflux = 'Kludge'");
  EXPECT_EQ(options.integer("crossings"), 1000000);
  EXPECT_EQ(options.real("tolerance"), 1e-11);
  EXPECT_TRUE(options.flag("no-chaos"));
  EXPECT_FALSE(options.flag("of-another-command"));
  EXPECT_EQ(options.text("centre"), "-1,0");
  EXPECT_EQ(options.text("flux"), "kludge");
}

TEST(Options, BadOnesAreNamed) {
  const auto slip = [](const char* text) { return complaint([&] { options_with(text); }); };
  EXPECT_THAT(slip("crosings = 5"), HasSubstr("Did you mean 'crossings'?"));
  EXPECT_THAT(slip("crossings = 0"), HasSubstr("1 or more"));
  EXPECT_THAT(slip("crossings = 2.5"), HasSubstr("not a whole number"));
  EXPECT_THAT(slip("crossings = true"), HasSubstr("needs a value"));
  EXPECT_THAT(slip("tolerance = 1"), HasSubstr("from 1e-15 to 0.001"));
  EXPECT_THAT(slip("tolerance = nan"), HasSubstr("not a finite number"));
  EXPECT_THAT(slip("no-chaos = 'maybe'"), HasSubstr("neither true nor false"));
  EXPECT_THAT(slip("flux = 'kluge'"), HasSubstr("Did you mean 'kludge'?"));
}

}  // namespace
}  // namespace kamscan
