#pragma once

#include <hdf5.h>

#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

/// The part of HDF5's C interface that result files need, with errors as exceptions.
namespace kamscan::hdf5 {

inline constexpr int format_version = 1;

/// The cause alone; the caller knows which file it was, and whether it was reading or writing.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Readies the library on this thread. Call it before anything else.
void prepare();

[[noreturn]] void throw_last_error();

template <class Status>
Status check(Status status) {
  if (status < 0) throw_last_error();
  return status;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }

  /// Closing writes, so it can fail.
  void close() { check(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }
  /// Leaves the object open for good.
  void abandon() { id_ = H5I_INVALID_HID; }
  // NOLINTNEXTLINE(google-explicit-constructor): it is passed to C all the time
  operator hid_t() const { return id_; }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

using Shape = std::vector<hsize_t>;

/// File access without locks, which many cluster file systems lack. A file is never shared while written.
Handle file_access();
Handle create_group(hid_t parent, const std::string& name);

void set_text(hid_t object, const std::string& name, const std::string& text);
void set_integer(hid_t object, const std::string& name, int value);
/// Nothing if the attribute is absent or is not one text.
std::optional<std::string> get_text(hid_t object, const std::string& name);
std::optional<int> get_integer(hid_t object, const std::string& name);
std::vector<std::string> attribute_names(hid_t object);
std::vector<std::string> get_words(hid_t object, const std::string& name);

}  // namespace kamscan::hdf5
