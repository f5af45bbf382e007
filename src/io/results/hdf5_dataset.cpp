#include "io/results/hdf5_dataset.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>

#include "base/text.hpp"
#include "io/results/layout.hpp"

namespace kamscan::hdf5 {
namespace {

hid_t stored_type(const Column& column) {
  if (column.type == ColumnType::real) return H5T_IEEE_F64LE;
  if (column.type == ColumnType::integer) return H5T_STD_I64LE;
  return H5T_STD_I8LE;
}

/// What stands for NaN in a column of whole numbers.
std::int64_t gap_code(const Column& column) {
  return column.type == ColumnType::label ? -1 : std::numeric_limits<std::int64_t>::min();
}

/// Labels are an enumeration. It is given a name in the root group, as netCDF defines its types that way.
Handle label_type(hid_t group, const Column& column) {
  if (column.labels.size() > 128) throw Error("the column " + column.name + " has more than 128 labels");
  Handle type(H5Tenum_create(stored_type(column)));
  for (std::size_t i = 0; i < column.labels.size(); ++i) {
    const auto code = static_cast<std::int8_t>(i);
    check(H5Tenum_insert(type, column.labels[i].c_str(), &code));
  }
  const auto gap = static_cast<std::int8_t>(gap_code(column));
  check(H5Tenum_insert(type, "not_measured", &gap));
  std::string name = "/" + column.name + "_type";
  while (check(H5Lexists(group, name.c_str(), H5P_DEFAULT)) > 0) name += '_';
  const Handle properties(H5Pcreate(H5P_DATATYPE_CREATE));
  check(H5Pset_obj_track_times(properties, false));
  check(H5Tcommit2(group, name.c_str(), type, H5P_DEFAULT, properties, H5P_DEFAULT));
  return type;
}

void set_codes(hid_t dataset, const Column& column, const char* name,
               const std::vector<std::int64_t>& codes) {
  const hsize_t count = codes.size();
  const Handle space(H5Screate_simple(1, &count, nullptr));
  const Handle attribute(H5Acreate2(dataset, name, stored_type(column), space, H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, H5T_NATIVE_INT64, codes.data()));
}

void describe_column(hid_t dataset, const Column& column) {
  set_text(dataset, "units", column.units);
  set_text(dataset, "description", column.description);
  if (column.type != ColumnType::label) return;
  for (const std::string& label : column.labels) {
    if (label.empty() || label.find(' ') != std::string::npos)
      throw Error(in_quotes(label) + " is not one word");
  }
  std::vector<std::int64_t> codes(column.labels.size());
  std::iota(codes.begin(), codes.end(), 0);
  set_codes(dataset, column, "flag_values", codes);
  set_text(dataset, "flag_meanings", joined(column.labels, " "));
}

/// Cuts a flat run of cells into boxes, at most two for each dimension, and calls
/// `transfer(memory space, file space, offset in the run)` for each.
template <class Transfer>
void for_each_box(hid_t dataset, const Shape& shape, std::size_t first, std::size_t count,
                  Transfer transfer) {
  if (shape.empty()) {
    if (count == 1) check(transfer(H5S_ALL, H5S_ALL, 0));
    return;
  }
  const Handle file_space(H5Dget_space(dataset));
  for (std::size_t done = 0; done < count;) {
    Shape start(shape.size());
    for (std::size_t i = shape.size(), rest = first + done; i-- > 0; rest /= shape[i])
      start[i] = rest % shape[i];
    Shape extent(shape.size(), 1);
    std::size_t cells = 1;
    for (std::size_t i = shape.size(); i-- > 0 && cells <= count - done;) {
      extent[i] = std::min<hsize_t>(shape[i] - start[i], (count - done) / cells);
      cells *= extent[i];
      if (extent[i] != shape[i]) break;
    }
    check(H5Sselect_hyperslab(file_space, H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr));
    const Handle memory_space(H5Screate_simple(static_cast<int>(extent.size()), extent.data(), nullptr));
    check(transfer(memory_space, file_space, done));
    done += cells;
  }
}

}  // namespace

Dataset Dataset::create(hid_t group, const Column& column, const Shape& shape) {
  const bool grows = shape == growing;
  const Shape initial = grows ? Shape{0} : shape;
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), initial.data(), shape.data()));
  const Handle properties(H5Pcreate(H5P_DATASET_CREATE));
  // Without time stamps, the same job gives the same file.
  check(H5Pset_obj_track_times(properties, false));
  if (const hsize_t chunk = 1024; grows) check(H5Pset_chunk(properties, 1, &chunk));
  const Handle type =
      column.type == ColumnType::label ? label_type(group, column) : Handle(H5Tcopy(stored_type(column)));
  Handle handle(H5Dcreate2(group, column.name.c_str(), type, space, H5P_DEFAULT, properties, H5P_DEFAULT));
  describe_column(handle, column);
  Dataset dataset(std::move(handle), column, initial);
  dataset.grows_ = grows;
  return dataset;
}

Dataset Dataset::open(hid_t group, const std::string& name) {
  Handle handle(H5Dopen2(group, name.c_str(), H5P_DEFAULT));
  Column column{name, get_text(handle, "units").value_or(""), get_text(handle, "description").value_or("")};
  if (get_text(handle, "flag_meanings")) {
    column.type = ColumnType::label;
    column.labels = get_words(handle, "flag_meanings");
  } else if (H5Tget_class(Handle(H5Dget_type(handle))) == H5T_INTEGER) {
    column.type = ColumnType::integer;
  }
  const Handle space(H5Dget_space(handle));
  Shape shape(static_cast<std::size_t>(check(H5Sget_simple_extent_ndims(space))));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return {std::move(handle), std::move(column), std::move(shape)};
}

std::size_t Dataset::cell_bytes(const Column& column) { return H5Tget_size(stored_type(column)); }

std::size_t Dataset::size() const {
  return std::accumulate(shape_.begin(), shape_.end(), hsize_t{1}, std::multiplies<>());
}

void Dataset::write(std::size_t first, std::span<const double> cells) {
  if (grows_ && first + cells.size() > shape_[0]) {
    shape_[0] = first + cells.size();
    check(H5Dset_extent(handle_, shape_.data()));
  }
  const auto store = [&](hid_t type, const auto* data) {
    for_each_box(handle_, shape_, first, cells.size(), [&](hid_t memory, hid_t file, std::size_t offset) {
      return H5Dwrite(handle_, type, memory, file, H5P_DEFAULT, data + offset);
    });
  };
  if (column_.type == ColumnType::real) {
    store(H5T_NATIVE_DOUBLE, cells.data());
    return;
  }
  std::vector<std::int64_t> codes(cells.size(), gap_code(column_));
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (holds_code(column_, cells[i])) {
      codes[i] = static_cast<std::int64_t>(cells[i]);
    } else {
      declare_gaps();
    }
  }
  if (column_.type == ColumnType::integer) {
    store(H5T_NATIVE_INT64, codes.data());
  } else {
    store(Handle(H5Dget_type(handle_)), std::vector<std::int8_t>(codes.begin(), codes.end()).data());
  }
}

/// Only when there is one, because xarray then turns the whole column into floating point.
void Dataset::declare_gaps() {
  if (!has_gaps_) set_codes(handle_, column_, "_FillValue", {gap_code(column_)});
  has_gaps_ = true;
}

void Dataset::read(std::size_t first, std::span<double> cells) const {
  for_each_box(handle_, shape_, first, cells.size(), [&](hid_t memory, hid_t file, std::size_t offset) {
    return H5Dread(handle_, H5T_NATIVE_DOUBLE, memory, file, H5P_DEFAULT, cells.data() + offset);
  });
  if (column_.type == ColumnType::real) return;
  std::replace(cells.begin(), cells.end(), static_cast<double>(gap_code(column_)), std::nan(""));
}

}  // namespace kamscan::hdf5
