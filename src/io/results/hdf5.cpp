#include "io/results/hdf5.hpp"

#include <cstring>

#include "base/parse/number.hpp"
#include "base/text.hpp"

namespace kamscan::hdf5 {
namespace {

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, H5T_VARIABLE));
  check(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

void set_scalar(hid_t object, const std::string& name, hid_t type, const void* value) {
  if (check(H5Aexists(object, name.c_str())) > 0) check(H5Adelete(object, name.c_str()));
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(object, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, value));
}

std::optional<Handle> open_scalar(hid_t object, const std::string& name, H5T_class_t kind) {
  if (check(H5Aexists(object, name.c_str())) == 0) return std::nullopt;
  Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  if (H5Tget_class(Handle(H5Aget_type(attribute))) != kind) return std::nullopt;
  if (H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != 1) return std::nullopt;
  return attribute;
}

}  // namespace

void prepare() {
  // The library's own clean-up at exit crashes on a file that could not be closed, as on a full disk.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

void throw_last_error() {
  std::string cause;
  const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
  // A failed system call comes with a paragraph of detail, in which only errno helps.
  constexpr std::string_view marker = "errno = ";
  if (const std::size_t at = cause.find(marker); at != std::string::npos) {
    const std::string_view rest = std::string_view(cause).substr(at + marker.size());
    if (const auto code = read_integer(rest.substr(0, number_length(rest)))) {
      throw Error(std::strerror(static_cast<int>(*code)));
    }
  }
  throw Error(cause.empty() ? "the HDF5 library failed" : cause);
}

Handle file_access() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && H5_VERS_MINOR == 10)
  check(H5Pset_file_locking(access, false, true));
#endif
  return access;
}

Handle create_group(hid_t parent, const std::string& name) {
  // So that readers list the columns in their order, not by name.
  const Handle properties(H5Pcreate(H5P_GROUP_CREATE));
  check(H5Pset_link_creation_order(properties, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  check(H5Pset_obj_track_times(properties, false));
  return Handle(H5Gcreate2(parent, name.c_str(), H5P_DEFAULT, properties, H5P_DEFAULT));
}

void set_text(hid_t object, const std::string& name, const std::string& text) {
  const char* pointer = text.c_str();
  set_scalar(object, name, text_type(), static_cast<const void*>(&pointer));
}

void set_integer(hid_t object, const std::string& name, int value) {
  set_scalar(object, name, H5T_NATIVE_INT, &value);
}

std::optional<std::string> get_text(hid_t object, const std::string& name) {
  const auto attribute = open_scalar(object, name, H5T_STRING);
  if (!attribute) return std::nullopt;
  const Handle type(H5Aget_type(*attribute));
  if (check(H5Tis_variable_str(type)) == 0) {
    std::string padded(H5Tget_size(type), '\0');
    check(H5Aread(*attribute, type, padded.data()));
    return padded.substr(0, padded.find('\0'));
  }
  char* pointer = nullptr;
  check(H5Aread(*attribute, type, static_cast<void*>(&pointer)));
  std::string text = pointer == nullptr ? "" : pointer;
  H5free_memory(pointer);
  return text;
}

std::optional<int> get_integer(hid_t object, const std::string& name) {
  const auto attribute = open_scalar(object, name, H5T_INTEGER);
  if (!attribute) return std::nullopt;
  int value = 0;
  check(H5Aread(*attribute, H5T_NATIVE_INT, &value));
  return value;
}

std::vector<std::string> attribute_names(hid_t object) {
  std::vector<std::string> names;
  const auto collect = [](hid_t /*object*/, const char* name, const H5A_info_t* /*info*/, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return herr_t{0};
  };
  check(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names));
  return names;
}

std::vector<std::string> get_words(hid_t object, const std::string& name) {
  const auto text = get_text(object, name);
  if (!text) throw Error("the attribute " + name + " is missing");
  return words_of(*text);
}

}  // namespace kamscan::hdf5
