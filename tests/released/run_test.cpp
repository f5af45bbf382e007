// A user's program, written against include/kamscan of version 0.1.0, and linked to the shared library alone.
// It names every function and member, and fills aggregates by position. If it fails, mend the change.
#include <gmock/gmock.h>
#include <unistd.h>

#include <kamscan/catalogue.hpp>
#include <kamscan/compile.hpp>
#include <kamscan/error.hpp>
#include <kamscan/run.hpp>
#include <kamscan/version.hpp>
#include <type_traits>

namespace {

namespace k = kamscan;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

static_assert(std::is_base_of_v<std::runtime_error, k::Failure>);
static_assert(std::is_base_of_v<std::runtime_error, k::InputError>);
static_assert(std::is_base_of_v<std::runtime_error, k::Stopped>);
static_assert(std::is_base_of_v<k::Stopped, k::Suspended> && std::is_base_of_v<k::Stopped, k::ClosedPipe>);
static_assert(std::has_virtual_destructor_v<k::Sink>);

/// The first start is forbidden.
k::Job small_scan() {
  return {"scan",
          "kerr",
          {{"a", 0.9}, {"E", 0.95}, {"Lz", 3}, {"r", std::vector<double>{3, 8}}},
          {{"crossings", 5}, {"sections", true}, {"tolerance", 1e-12}, {"device", std::string("cpu")}}};
}

class ReleasedFiles : public ::testing::Test {
 protected:
  void SetUp() override { std::filesystem::create_directory(folder); }
  void TearDown() override { std::filesystem::remove_all(folder); }

  [[nodiscard]] k::Job scan_into(const std::string& name) const {
    k::Job job = small_scan();
    job.options["output"] = (folder / name).string();
    return job;
  }

  std::filesystem::path folder = ::testing::TempDir() + "kamscan-released-" + std::to_string(getpid());
};

TEST(Released, VersionAndErrors) {
  EXPECT_THAT(k::version(), ::testing::ContainsRegex("^[0-9]+\\.[0-9]+\\.[0-9]+"));
  EXPECT_STRNE(k::commit(), "");
  EXPECT_STREQ(k::Failure("a").what(), k::InputError("a").what());
  EXPECT_STREQ(k::Stopped("b").what(), k::Suspended("b").what());
  EXPECT_STRNE(k::Stopped().what(), k::ClosedPipe().what());
}

TEST(Released, Catalogue) {
  const k::ModelDescription kerr = k::describe_models().at(0);
  const k::ModelDescription copy{kerr.name, kerr.summary, kerr.parameters, kerr.starts};
  EXPECT_EQ(copy.name, "kerr");
  EXPECT_THAT(copy.summary, HasSubstr("Kerr"));
  EXPECT_EQ(copy.parameters.at(0).name, "a");
  EXPECT_EQ(copy.starts.at(0).at(0).name, "E");

  const k::DeviceDescription cpu = k::describe_devices().at(0);
  const k::DeviceDescription same{cpu.name, cpu.detail, cpu.usable};
  EXPECT_EQ(same.name, "cpu");
  EXPECT_TRUE(same.usable);

  EXPECT_THROW(k::compile("absent.toml"), k::InputError);
  EXPECT_THROW(k::compile("absent.toml", "cpu", k::Observer{}), k::InputError);
}

TEST(Released, Values) {
  const k::Values range = k::Values::range(1, 2, 3);
  EXPECT_EQ(range.size(), 3U);
  EXPECT_EQ(range[1], 1.5);
  EXPECT_EQ(k::Values::parse(range.text(), "r")[2], 2);
  EXPECT_FALSE(range.is_automatic());
  EXPECT_EQ(k::Values::automatic(2)[0], 0.25);
  EXPECT_EQ(k::Values::parse("0,9", "a").with_decimal_comma(), std::optional(0.9));
}

TEST(Released, Jobs) {
  const k::Job read = k::read_job("tests/data/version1/spinning.toml");
  const k::Job job = k::parse_job(k::to_toml(read), "copy");
  EXPECT_EQ(job.command, "scan");
  EXPECT_EQ(job.model, "spinning-schwarzschild");
  EXPECT_TRUE(job.quantities.empty());
  EXPECT_EQ(job.options.at("crossings"), k::OptionValue(std::int64_t{5}));
  const k::Quantity& spin = job.starts.at(2);
  EXPECT_EQ(spin.name, "S");
  EXPECT_EQ(spin.values[0], 1.4);

  const k::Job whole{"scan", "name", {}, {}, {spin}, "text"};
  EXPECT_EQ(whole.formula, "text");
  EXPECT_EQ(
      k::run(k::Job{"scan", "kerr", {{"a", 0.9}, {"E", 0.95}, {"Lz", 3}}, small_scan().options, {{"r", 8}}})
          .grid.axes.at(0)
          .name,
      k::starts_axis);
}

TEST(Released, Results) {
  const k::Result result = k::run(small_scan());
  EXPECT_THAT(result.labels("status"), ElementsAre("forbidden", "ok"));
  EXPECT_THAT(result.labels("status", "orbits"), ElementsAre("forbidden", "ok"));
  EXPECT_THAT(result.column("r"), ElementsAre(3, 8));
  EXPECT_EQ(result.column("tau", "sections").back(), result.column("tau").back());
  EXPECT_EQ(result.attributes.at("command"), "scan");
  EXPECT_EQ(&result.table(), &result.tables.front());
  EXPECT_EQ(result.table().layout.shape, k::TableShape::grid);

  const k::Table& sections = result.table("sections");
  EXPECT_EQ(sections.layout.shape, k::TableShape::series);
  EXPECT_EQ(sections.layout.length, 5U);
  EXPECT_EQ(sections.rows.size(), sections.layout.columns.size());

  const k::Axis& axis = result.grid.axes.at(0);
  EXPECT_EQ(axis.size, 2U);
  EXPECT_EQ(axis.coordinates.at(0).column.name, "r");
  EXPECT_THAT(result.grid.fixed.at(0).values, ElementsAre(0.9));
  EXPECT_THAT(result.grid.order, Contains("Lz"));
}

TEST_F(ReleasedFiles, AResultMadeByHandIsSavedAndLoaded) {
  const k::Column x{"x", "M", "a place"};
  const k::Column count{"count", "1", "how many", k::ColumnType::integer};
  const k::Column side{"side", "1", "which", k::ColumnType::label, {"left", "right"}};
  const k::GridLayout grid{{k::Axis{"x", 2, {k::Coordinate{x, {1, 2}}}}}, {}, {"x"}};
  const k::Table table{k::TableLayout{"found", k::TableShape::list, {count, side}, 0}, k::Rows{{7}, {1}}};
  const k::Result made{grid, {table}, {{"command", "mine"}}};
  made.save(folder / "made.h5");
  made.save(folder / "made.h5", true);

  const k::Result result = k::load(folder / "made.h5");
  EXPECT_THAT(result.column("count"), ElementsAre(7));
  EXPECT_EQ(result.table().layout.name, "found");
  EXPECT_THAT(result.table().layout.columns.at(1).labels, ElementsAre("left", "right"));
  const k::Column& loaded = result.grid.axes.at(0).coordinates.at(0).column;
  EXPECT_EQ(loaded.units, "M");
  EXPECT_EQ(loaded.description, "a place");
  EXPECT_EQ(loaded.type, k::ColumnType::real);
}

struct RowCounter : k::Sink {
  void begin(const k::GridLayout&, const std::vector<k::TableLayout>& tables) override {
    main = tables.at(0).name;
  }
  void write(const std::string& table, const k::Rows& rows) override { counts[table] += rows.at(0).size(); }
  void annotate(const std::string& name, const std::string& text) override { attributes[name] = text; }
  void finish() override { finished = true; }

  std::string main;
  std::map<std::string, std::size_t> counts;
  std::map<std::string, std::string> attributes;
  bool finished = false;
};

TEST(Released, ASinkOfOnesOwn) {
  RowCounter sink;
  const std::string summary = k::run(small_scan(), sink);
  EXPECT_EQ(sink.attributes["summary"], summary);
  EXPECT_EQ(sink.counts[sink.main], 2U);
  EXPECT_EQ(sink.counts["sections"], 10U);
  EXPECT_TRUE(sink.finished);
}

TEST_F(ReleasedFiles, AnObserverStopsAJobThatCanBeFoundAgain) {
  k::Progress latest{"none", 0, 0};
  k::Observer observer{[&](const k::Progress& progress) { latest = progress; }, [](const std::string&) {},
                       [&] { return latest.crossings > 0; }, static_cast<k::SurveyDriver*>(nullptr)};
  EXPECT_TRUE(observer.progress && observer.note && observer.should_stop && !observer.driver);

  k::Job job = scan_into("stopped.h5");
  job.options.erase("sections");
  job.options["crossings"] = 1e11;
  EXPECT_THROW(k::run_to_output(job, observer), k::Suspended);
  EXPECT_NE(latest.stage, "none");
  EXPECT_LT(latest.fraction, 1);
  EXPECT_EQ(k::unfinished_job(folder / "stopped.h5").model, "kerr");

  RowCounter sink;
  EXPECT_THROW(k::run(job, observer), k::Stopped);
  EXPECT_THROW(k::run(job, sink, observer), k::Stopped);
  EXPECT_FALSE(sink.finished);
}

TEST_F(ReleasedFiles, ShardsAreWrittenAndMerged) {
  std::vector<std::filesystem::path> parts;
  for (const std::string index : {"0", "1"}) {
    k::Job job = scan_into(index + ".h5");
    job.options["shard"] = index + "/2";
    EXPECT_NE(k::run_to_output(job), "");
    parts.push_back(folder / (index + ".h5"));
  }
  EXPECT_NE(k::merge(parts, folder / "whole.h5"), "");
  EXPECT_NE(k::merge(parts, folder / "whole.h5", true, k::Observer{}), "");
  EXPECT_EQ(k::load(folder / "whole.h5").column("tau")[1],
            k::run(k::load_job(folder / "whole.h5")).column("tau")[1]);
}

}  // namespace
