#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>

#include "support/jobs.hpp"

namespace kamscan::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class SinglePrecision : public OnDevice {};
KAMSCAN_ON_DEVICES(SinglePrecision);

TEST_P(SinglePrecision, MeetsTheReferenceCrossings) {
  int checked = 0;
  for (const ReferenceRow& row : reference("crossings.csv")) {
    if ((row.text("model") != "kerr" && row.text("model") != "msm") || row["n"] > 5) continue;
    const Result result = run(fmt::format(
        "scan {} {} rho={} rhodot={} --centre=10 --sections --arithmetic=single --crossings={}",
        row.text("model"), row.text("parameters"), row.text("rho0"), row.text("rhodot0"), row.text("n")));
    EXPECT_THAT(result.labels("arithmetic"), ElementsAre("single"));
    for (const char* name : {"tau", "rho"})
      EXPECT_NEAR(result.column(name, "sections").back() / row[name], 1, 1e-3) << name;
    EXPECT_NEAR(result.column("log_growth", "sections").back(), row["log_growth"], 1e-2);
    ++checked;
  }
  EXPECT_GE(checked, 2);
}

TEST_P(SinglePrecision, OrbitsThatItCannotCarryAreThoseOfDouble) {
  // An ordinary orbit, an equatorial one, and one in the weak field.
  const std::string job = "scan kerr a=0.9 p=10,1e5 e=0.5 x=0.5,1 --crossings=40 --sections";
  const Result single = run(job + " --arithmetic=single");
  const Result exact = run(job);
  EXPECT_THAT(single.labels("arithmetic"), ElementsAre("single", "double", "double", "double"));
  for (std::size_t i = 1; i < 4; ++i) {
    EXPECT_EQ(single.column("rotation_number")[i], exact.column("rotation_number")[i]);
    EXPECT_EQ(single.column("r", "sections")[40 * i + 39], exact.column("r", "sections")[40 * i + 39]);
  }
  EXPECT_THAT(single.attributes.at("summary"), HasSubstr("status: 4 ok"));
}

TEST_P(SinglePrecision, DoesNotDependOnTheNeighbours) {
  const std::string job =
      "scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=5:25:19 --centre=15 --crossings=40 --sections "
      "--arithmetic=single";
  EXPECT_TRUE(same_bits(run(job), run(job + " --batch-size=3 --threads=1")));
}

TEST_P(SinglePrecision, RefusesWhatItCannotDo) {
  EXPECT_THAT(refusal("scan kerr a=0.9 p=10 e=0.5 x=0.5 --arithmetic=single --tolerance=1e-11"),
              HasSubstr("1e-07 or more"));
  EXPECT_THAT(refusal("scan kerr a=0.9 p=10 e=0.5 x=0.5 --arithmetic=float"), HasSubstr("single"));
}

Result run_on_cpu(const std::string& line) { return run(job_of(line + " --device=cpu")); }

TEST(SinglePrecisionSlow, StatesAnHonestErrorInKerrAndFindsNoChaos) {
  Job job = job_of("scan kerr --crossings=500 --arithmetic=single --device=cpu");
  std::vector<ReferenceRow> rows;
  const std::vector<ReferenceRow> all = reference("kerr_ratios.csv");
  for (std::size_t i = 0; i < all.size(); i += 4) rows.push_back(all[i]);
  for (const char* name : {"a", "p", "e", "x"}) {
    std::vector<double> values(rows.size());
    std::ranges::transform(rows, values.begin(), [&](const ReferenceRow& row) { return row[name]; });
    job.starts.push_back({name, values});
  }
  const Result result = run(job);
  const std::vector<double> numbers = result.column("rotation_number");
  const std::vector<double> errors = result.column("rotation_error");
  const std::vector<std::string> arithmetic = result.labels("arithmetic");
  EXPECT_THAT(result.labels("verdict"), Each(::testing::Ne("chaotic")));
  EXPECT_GT(std::ranges::count(arithmetic, "single"), 100);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (arithmetic[i] != "single") continue;
    EXPECT_LT(std::abs(std::remainder(numbers[i] + rows[i]["frequency_ratio"], 1.0)), 3 * errors[i])
        << "p = " << rows[i]["p"];
  }
}

TEST(SinglePrecisionSlow, DrawsTheSameMapAsDouble) {
  const std::string job =
      "scan msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=4.5:29.5:30 rhodot=-0.25:0.25:20 --crossings=300";
  const Result exact = run_on_cpu(job);
  const Result single = run_on_cpu(job + " --arithmetic=single");
  const std::vector<std::string> verdicts = exact.labels("verdict");
  const std::vector<std::string> found = single.labels("verdict");
  std::vector<double> gaps;
  int changed = 0;
  for (std::size_t i = 0; i < verdicts.size(); ++i) {
    changed += verdicts[i] != found[i] && verdicts[i] != "undecided" && found[i] != "undecided" ? 1 : 0;
    if (verdicts[i] == "regular")
      gaps.push_back(std::abs(exact.column("rotation_number")[i] - single.column("rotation_number")[i]));
  }
  EXPECT_EQ(single.labels("status"), exact.labels("status"));
  EXPECT_LE(changed, 3);
  ASSERT_GT(gaps.size(), 40U);
  std::ranges::sort(gaps);
  EXPECT_LT(gaps[gaps.size() / 2], 1e-4);
}

}  // namespace
}  // namespace kamscan::testing
