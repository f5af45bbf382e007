// Any bytes, as a number, as VALUES, as a table of starts and as a job file, either give finite numbers that
// survive a round trip or are refused by message.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/parse/number.hpp"
#include "base/parse/text_file.hpp"
#include "io/job/form_choice.hpp"

namespace {

using namespace std::string_literals;

void require(bool condition) {
  if (!condition) std::abort();
}

void as_number(const std::string& text) {
  require(kamscan::number_length(text) <= text.size());
  const auto value = kamscan::read_number(text);
  if (!value) return require(!kamscan::read_integer(text) && !kamscan::why_not_a_number(text).empty());
  require(std::isfinite(*value) && kamscan::read_number(kamscan::number_text(*value)) == value);
  char* end = nullptr;
  const double in_c = std::strtod(text.c_str(), &end);
  if (end == text.c_str() + text.size()) require(in_c == *value);
}

void as_values(const std::string& text) {
  const auto values = kamscan::Values::parse(text, "a");
  require(values.size() > 0 && std::isfinite(values[0]) && std::isfinite(values[values.size() - 1]));
  require(kamscan::Values::parse(values.text(), "a").text() == values.text());
}

void as_table(const std::string& text) {
  const kamscan::Forms forms = {{{"a", "", ""}, {"E", "", "", 1.0}, {"rho", "", "", 0.0}},
                                {{"a", "", ""}, {"e", "", ""}}};
  auto table = kamscan::parse_starts(kamscan::decode_text(text, "t"), "t", kamscan::quantity_names(forms));
  std::vector<std::size_t> used;
  for (const auto& [name, column] : kamscan::choose_form(forms, {}, table).columns) used.push_back(column);
  kamscan::check_columns(table, used);
  for (const std::size_t column : used) {
    const std::vector<double>& values = table.columns[column].values;
    require(!values.empty() && values.size() == table.columns[used[0]].values.size());
    for (const double value : values) require(std::isfinite(value));
  }
}

void as_job(const std::string& text) {
  const std::string written = to_toml(kamscan::parse_job("command = \"scan\"\n[quantities]\n"s + text, "j"));
  try {
    require(to_toml(kamscan::parse_job(written, "j")) == written);
  } catch (const kamscan::InputError&) {
    std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(data, data + size);
  for (const auto reader : {as_number, as_values, as_table, as_job}) {
    try {
      reader(text);
    } catch (const kamscan::InputError& error) {
      require(error.what()[0] != '\0');
    }
  }
  return 0;
}
