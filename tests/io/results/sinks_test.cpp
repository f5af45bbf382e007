#include "io/results/sinks.hpp"

#include <gmock/gmock.h>
#include <hdf5_hl.h>
#include <sys/resource.h>

#include <cmath>
#include <csignal>
#include <numeric>

#include "io/results/hdf5_dataset.hpp"
#include "io/results/result_file.hpp"
#include "support/complaint.hpp"
#include "support/scratch.hpp"

namespace kamscan {
namespace {

using testing::complaint;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

Axis axis_of(const std::string& name, const std::vector<double>& values) {
  return {name, values.size(), {{{name, "M", "about " + name}, values}}};
}

/// Two starts by two values of rho, with a table of each shape.
Result sample() {
  const Axis starts{starts_axis, 2, {{{"E", "1", "energy"}, {0.95, 0.96}}}};
  const Column status{"status", "", "fate", ColumnType::label, {"ok", "plunged"}};
  const Column crossings{"crossings", "1", "count", ColumnType::integer};
  return {{{starts, axis_of("rho", {7, 8.5})}, {{{"a", "M", "spin"}, {0.9}}}, {"a", "E", "rho"}},
          {{{"orbits", TableShape::grid, {status, crossings, {"mlce", "1/M", "exponent"}}},
            {{0, 1, 0, NAN}, {1000000, 1, NAN, 0}, {0.1 + 0.2, -NAN, 5e-324, -HUGE_VAL}}},
           {{"sections", TableShape::series, {{"rho", "M", "radius"}, {"growth", "1", "log"}}, 2},
            {{1, 2, 3, NAN, NAN, NAN, 4, 5}, {NAN, 0, 0, NAN, NAN, NAN, 0, 0}}},
           {{"found", TableShape::list, {{"row", "M", "place"}}}, {{1.5, 2.5, 3.5}}},
           {{"none", TableShape::list, {crossings}}, {{}}}},
          {{"device", "cpu"}}};
}

std::vector<TableLayout> layouts(const Result& result) {
  std::vector<TableLayout> all;
  all.reserve(result.tables.size());
  for (const Table& table : result.tables) all.push_back(table.layout);
  return all;
}

class Output : public ::testing::Test {
 protected:
  std::string exported(const std::string& table) {
    replay(open_result(folder / "r.h5"), *open_output(folder / "r.csv", table, true));
    return folder.read("r.csv");
  }

  testing::Scratch folder;
};

constexpr const char* orbits_csv =
    "a,E,rho,status,crossings,mlce\n"
    "0.9,0.95,7,ok,1000000,0.30000000000000004\n"
    "0.9,0.95,8.5,plunged,1,nan\n"
    "0.9,0.96,7,ok,nan,5e-324\n"
    "0.9,0.96,8.5,,0,-inf\n";

TEST_F(Output, CsvLeadsWithTheInputs) {
  sample().save(folder / "r.csv");
  EXPECT_EQ(folder.read("r.csv"), orbits_csv);
}

TEST_F(Output, Hdf5GivesBackEveryTable) {
  sample().save(folder / "r.h5");
  EXPECT_EQ(exported(""), orbits_csv);
  EXPECT_EQ(exported("sections"), "orbit,n,rho,growth\n0,1,1,nan\n0,2,2,0\n1,1,3,0\n3,1,4,0\n3,2,5,0\n");
  EXPECT_EQ(exported("found"), "row\n1.5\n2.5\n3.5\n");
  EXPECT_EQ(exported("none"), "crossings\n");
}

TEST_F(Output, LoadedResultGivesColumnsByName) {
  sample().save(folder / "r.h5");
  const Result result = load(folder / "r.h5");
  EXPECT_EQ(result.attributes, sample().attributes);
  EXPECT_THAT(result.column("E"), ElementsAre(0.95, 0.95, 0.96, 0.96));
  EXPECT_THAT(result.labels("status"), ElementsAre("ok", "plunged", "ok", ""));
  EXPECT_THAT(result.column("rho_start", "sections"), ElementsAre(7, 7, 8.5, 8.5, 7, 7, 8.5, 8.5));
  EXPECT_THAT(result.column("n", "sections"), ElementsAre(1, 2, 1, 2, 1, 2, 1, 2));
  EXPECT_EQ(result.table().layout.columns[2].units, "1/M");
  EXPECT_THAT(complaint([&] { return result.column("mcle"); }), HasSubstr("Did you mean 'mlce'?"));
}

TEST_F(Output, Hdf5HasTheDocumentedLayout) {
  sample().save(folder / "r.h5");
  const hdf5::Handle file(H5Fopen((folder / "r.h5").c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  const auto dataset = [&](const char* name) { return hdf5::Dataset::open(file, name); };
  EXPECT_EQ(hdf5::get_integer(file, "format_version"), 1);
  EXPECT_EQ(hdf5::get_text(file, "tables"), "orbits sections found none");
  EXPECT_EQ(hdf5::get_text(file, "axes"), "start rho");
  EXPECT_THAT(dataset("/axes/a").shape(), IsEmpty());
  EXPECT_THAT(dataset("/sections/rho").shape(), ElementsAre(2, 2, 2));
  EXPECT_EQ(hdf5::get_text(dataset("/orbits/status").id(), "flag_meanings"), "ok plunged");
  EXPECT_EQ(H5Tget_class(hdf5::Handle(H5Dget_type(dataset("/orbits/status").id()))), H5T_ENUM);
  EXPECT_GT(H5DSis_attached(dataset("/orbits/mlce").id(), dataset("/axes/rho").id(), 1), 0);
  EXPECT_GT(H5DSis_attached(dataset("/orbits/mlce").id(), dataset("/orbits/start").id(), 0), 0);
}

TEST_F(Output, Hdf5TakesBatchesOfAnySize) {
  const GridLayout grid{{axis_of("a", {1, 2, 3}), axis_of("b", {1, 2, 3, 4}), axis_of("c", {1, 2, 3, 4, 5})},
                        {},
                        {"a", "b", "c"}};
  std::vector<double> cells(60);
  std::iota(cells.begin(), cells.end(), 1);
  for (const std::ptrdiff_t batch : {1, 3, 5, 7, 20, 23, 59, 60}) {
    const auto sink = open_output(folder / "r.h5", "", true);
    sink->begin(grid, {{"t", TableShape::grid, {{"v", "", ""}}}});
    for (std::ptrdiff_t first = 0; first < 60; first += batch) {
      sink->write("t",
                  {{cells.begin() + first, cells.begin() + std::min<std::ptrdiff_t>(60, first + batch)}});
    }
    sink->finish();
    const hdf5::Handle file(H5Fopen((folder / "r.h5").c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    std::vector<double> stored(60);
    H5LTread_dataset_double(file, "/t/v", stored.data());
    EXPECT_EQ(stored, cells) << batch;
  }
}

TEST_F(Output, TextStaysText) {
  const Column label{"a,\"b\"", "", "", ColumnType::label, {"=1+1", "-1"}};
  Result{{}, {{{"t", TableShape::list, {label}}, {{0, 1}}}}, {}}.save(folder / "r.csv");
  EXPECT_EQ(folder.read("r.csv"), "\"a,\"\"b\"\"\"\n\"'=1+1\"\n-1\n");
}

TEST_F(Output, ForeignAndDamagedFilesAreNamed) {
  sample().save(folder / "r.h5");
  folder.write("torn.h5", folder.read("r.h5").substr(0, 3000));
  folder.write("text.h5", "a,b\n");
  hdf5::Handle(H5Fcreate((folder / "other.h5").c_str(), H5F_ACC_EXCL, H5P_DEFAULT, H5P_DEFAULT)).close();
  const auto refusal = [&](const char* name) { return complaint([&] { load(folder / name); }); };
  EXPECT_THAT(refusal("torn.h5"), HasSubstr("damaged or cut short"));
  EXPECT_THAT(refusal("text.h5"), HasSubstr("not an HDF5 file"));
  EXPECT_THAT(refusal("other.h5"), HasSubstr("not a result of kamscan"));
  EXPECT_THAT(refusal("absent.h5"), HasSubstr("No such file"));
}

class EitherFormat : public ::testing::TestWithParam<std::string> {
 protected:
  std::unique_ptr<Sink> begun(bool overwrite, const std::string& table = "") {
    auto sink = open_output(folder / name, table, overwrite);
    sink->begin(result.grid, layouts(result));
    return sink;
  }

  void fill(Sink& sink) {
    for (const Table& table : result.tables) sink.write(table.layout.name, table.rows);
    sink.finish();
  }

  void expect_only_the_old_file() {
    EXPECT_THAT(folder.names(), ElementsAre(name));
    EXPECT_EQ(folder.read(name), "old");
  }

  testing::Scratch folder;
  Result result = sample();
  std::string name = "r." + GetParam();
};

TEST_P(EitherFormat, RefusesBeforeAnyWork) {
  folder.write(name, "old");
  EXPECT_THAT(complaint([&] { begun(false); }), HasSubstr("--force"));
  EXPECT_THAT(complaint([&] { begun(true, "section"); }), HasSubstr("Did you mean 'sections'?"));
  EXPECT_THAT(complaint([&] { open_output(folder / "absent" / name, "", false); }),
              HasSubstr("does not exist"));
  result.grid.axes[0].size = 100'000'000'000'000;
  EXPECT_THAT(complaint<Failure>([&] { begun(true); }), HasSubstr("free space"));
  expect_only_the_old_file();
}

TEST_P(EitherFormat, UnfinishedLeavesTheOldFile) {
  folder.write(name, "old");
  begun(true)->write("orbits", result.tables[0].rows);
  EXPECT_THAT(complaint<Failure>([&] { begun(true)->finish(); }), HasSubstr("0 of its 4 rows"));
  expect_only_the_old_file();
}

TEST_P(EitherFormat, DiskThatFillsLeavesTheOldFile) {
  folder.write(name, "old");
  auto sink = begun(true);
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const rlimit tiny{10, limit.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tiny);
  const std::string message = complaint<Failure>([&] { fill(*sink); });
  sink.reset();
  setrlimit(RLIMIT_FSIZE, &limit);
  EXPECT_THAT(message, HasSubstr(name + ": File too large"));
  expect_only_the_old_file();
}

TEST_P(EitherFormat, FileThatAppearsMeanwhileCostsNeitherResult) {
  auto sink = begun(false);
  folder.write(name, "other");
  EXPECT_THAT(complaint<Failure>([&] { fill(*sink); }), HasSubstr("The complete result is in"));
  sink.reset();
  EXPECT_EQ(folder.read(name), "other");
  EXPECT_EQ(folder.names().size(), 2U);
}

INSTANTIATE_TEST_SUITE_P(Output, EitherFormat, ::testing::Values("csv", "h5"),
                         [](const auto& format) { return format.param; });

}  // namespace
}  // namespace kamscan
