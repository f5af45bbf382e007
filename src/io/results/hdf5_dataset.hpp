#pragma once

#include <cstddef>
#include <span>
#include <string>

#include "io/results/hdf5.hpp"
#include "kamscan/table.hpp"

namespace kamscan::hdf5 {

/// A column on disk. Whatever its shape and type, it is written and read as a flat run of doubles.
class Dataset {
 public:
  /// As a shape: one dimension that grows as it is written.
  static inline const Shape growing = {H5S_UNLIMITED};

  static Dataset create(hid_t group, const Column& column, const Shape& shape);
  static Dataset open(hid_t group, const std::string& name);
  static std::size_t cell_bytes(const Column& column);

  void write(std::size_t first, std::span<const double> cells);
  void read(std::size_t first, std::span<double> cells) const;

  [[nodiscard]] const Column& column() const { return column_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] hid_t id() const { return handle_; }
  void close() { handle_.close(); }
  void abandon() { handle_.abandon(); }

 private:
  Dataset(Handle handle, Column column, Shape shape)
      : handle_(std::move(handle)), column_(std::move(column)), shape_(std::move(shape)) {}

  void declare_gaps();

  Handle handle_;
  Column column_;
  Shape shape_;
  bool grows_ = false;
  bool has_gaps_ = false;
};

}  // namespace kamscan::hdf5
