#include "app/python/convert.hpp"

#include <nanobind/ndarray.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "io/job/options.hpp"

namespace kamscan::python {
namespace {

using Numbers = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

constexpr std::array<std::string_view, 3> type_names{"real", "integer", "label"};
constexpr std::array<std::string_view, 3> shape_names{"grid", "series", "list"};

template <class Enum>
Enum enum_from(nb::handle name, const std::array<std::string_view, 3>& names) {
  return static_cast<Enum>(std::ranges::find(names, text_from(name)) - names.begin());
}

nb::object array_of(std::vector<double> values) {
  auto held = std::make_unique<std::vector<double>>(std::move(values));
  held->reserve(1);  // an empty array needs an address too
  const nb::capsule owner(held.get(),
                          [](void* vector) noexcept { delete static_cast<std::vector<double>*>(vector); });
  const std::vector<double>* kept = held.release();
  return nb::cast(nb::ndarray<nb::numpy, const double, nb::ndim<1>>(kept->data(), {kept->size()}, owner));
}

std::vector<double> vector_from(nb::handle array) {
  const auto numbers = nb::cast<Numbers>(array);
  return {numbers.data(), numbers.data() + numbers.size()};
}

std::vector<std::string> texts_from(nb::handle items) {
  std::vector<std::string> texts;
  for (const nb::handle item : items) texts.push_back(text_from(item));
  return texts;
}

/// What numpy.linspace made is recorded as FROM:TO:COUNT, so that the job is the command line's.
Values compact(std::vector<double> list) {
  constexpr std::size_t most_listed = 5;
  if (list.size() <= most_listed || !std::isfinite(list.back() - list.front())) return list;
  Values range = Values::range(list.front(), list.back(), list.size());
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (range[i] != list[i] || std::signbit(range[i]) != std::signbit(list[i])) return list;
  }
  return range;
}

std::vector<Quantity> quantities_from(nb::handle data) {
  std::vector<Quantity> quantities;
  for (const auto [key, values] : nb::cast<nb::dict>(data)) {
    const std::string name = text_from(key);
    quantities.push_back({name, nb::isinstance<nb::str>(values) ? Values::parse(text_from(values), name)
                                                                : compact(vector_from(values))});
  }
  return quantities;
}

nb::dict quantities_dict(const std::vector<Quantity>& quantities) {
  nb::dict data;
  for (const auto& [name, values] : quantities) data[to_python(name)] = to_python(values.text());
  return data;
}

nb::dict filled_column(const Column& column, std::vector<double>& values) {
  nb::dict data = to_python(column);
  data["values"] = array_of(std::move(values));
  return data;
}

nb::list coordinate_list(std::vector<Coordinate>& coordinates) {
  nb::list list;
  for (auto& [column, values] : coordinates) list.append(filled_column(column, values));
  return list;
}

Column column_from(nb::handle data) {
  return {text_from(data["name"]), text_from(data["units"]), text_from(data["description"]),
          enum_from<ColumnType>(data["type"], type_names), texts_from(data["labels"])};
}

std::vector<Coordinate> coordinates_from(nb::handle items) {
  std::vector<Coordinate> coordinates;
  for (const nb::handle item : items) coordinates.push_back({column_from(item), vector_from(item["values"])});
  return coordinates;
}

GridLayout grid_from(nb::handle data) {
  GridLayout grid{{}, coordinates_from(data["fixed"]), texts_from(data["order"])};
  for (const nb::handle axis : nb::object(data["axes"])) {
    grid.axes.push_back({text_from(axis["name"]), nb::cast<std::size_t>(axis["size"]),
                         coordinates_from(axis["coordinates"])});
  }
  return grid;
}

void write_table(nb::handle table, Sink& sink) {
  constexpr std::size_t block = 1 << 16;
  const std::string name = text_from(table["name"]);
  std::vector<Numbers> columns;
  for (const nb::handle column : nb::object(table["columns"]))
    columns.push_back(nb::cast<Numbers>(column["values"]));
  const std::size_t count = columns.empty() ? 0 : columns[0].size();
  Rows rows(columns.size());
  for (std::size_t first = 0; first < count; first += block) {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    const nb::gil_scoped_release released;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double* cells = columns[i].data();
      rows[i].assign(cells + std::min(first, columns[i].size()),
                     cells + std::min(first + block, columns[i].size()));
    }
    sink.write(name, rows);
  }
}

}  // namespace

nb::str to_python(std::string_view text) {
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the size follows
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "surrogateescape");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

std::string text_from(nb::handle text) {
  const auto encoded = nb::cast<nb::bytes>(text.attr("encode")("utf-8", "surrogateescape"));
  return {encoded.c_str(), encoded.size()};
}

nb::dict to_python(const Column& column) {
  nb::dict data;
  data["name"] = to_python(column.name);
  data["units"] = to_python(column.units);
  data["description"] = to_python(column.description);
  data["type"] = to_python(type_names.at(static_cast<std::size_t>(column.type)));
  data["labels"] = list_of(column.labels);
  return data;
}

nb::dict to_python(const Job& job) {
  const nb::dict options;
  for (const auto& [name, value] : job.options) options[to_python(name)] = to_python(option_text(value));
  nb::dict data;
  data["command"] = to_python(job.command);
  data["model"] = to_python(job.model);
  data["formula"] = to_python(job.formula);
  data["quantities"] = quantities_dict(job.quantities);
  data["starts"] = quantities_dict(job.starts);
  data["options"] = options;
  return data;
}

Job job_from(nb::handle data) {
  Job job{text_from(data["command"]),      text_from(data["model"]),  quantities_from(data["quantities"]), {},
          quantities_from(data["starts"]), text_from(data["formula"])};
  for (const auto [name, value] : nb::cast<nb::dict>(data["options"]))
    job.options[text_from(name)] = text_from(value);
  return job;
}

nb::dict to_python(Result result) {
  nb::list axes;
  for (Axis& axis : result.grid.axes) {
    const nb::dict entry;
    entry["name"] = to_python(axis.name);
    entry["size"] = axis.size;
    entry["coordinates"] = coordinate_list(axis.coordinates);
    axes.append(entry);
  }
  nb::list tables;
  for (auto& [layout, rows] : result.tables) {
    nb::list columns;
    for (std::size_t i = 0; i < rows.size(); ++i) columns.append(filled_column(layout.columns[i], rows[i]));
    const nb::dict entry;
    entry["name"] = to_python(layout.name);
    entry["kind"] = to_python(shape_names.at(static_cast<std::size_t>(layout.shape)));
    entry["length"] = layout.length;
    entry["columns"] = columns;
    tables.append(entry);
  }
  const nb::dict attributes;
  for (const auto& [name, text] : result.attributes) attributes[to_python(name)] = to_python(text);
  nb::dict data;
  data["axes"] = axes;
  data["fixed"] = coordinate_list(result.grid.fixed);
  data["order"] = list_of(result.grid.order);
  data["tables"] = tables;
  data["attributes"] = attributes;
  return data;
}

void write_result(nb::handle data, Sink& sink) {
  const nb::object tables = data["tables"];
  std::vector<TableLayout> layouts;
  for (const nb::handle table : tables) {
    layouts.push_back({text_from(table["name"]),
                       enum_from<TableShape>(table["kind"], shape_names),
                       {},
                       nb::cast<std::size_t>(table["length"])});
    for (const nb::handle column : nb::object(table["columns"]))
      layouts.back().columns.push_back(column_from(column));
  }
  sink.begin(grid_from(data), layouts);
  for (const nb::handle table : tables) write_table(table, sink);
  for (const auto [name, text] : nb::cast<nb::dict>(data["attributes"]))
    sink.annotate(text_from(name), text_from(text));
  const nb::gil_scoped_release released;
  sink.finish();
}

}  // namespace kamscan::python
