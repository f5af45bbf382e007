#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/files.hpp"

namespace kamscan::cli {

/// The Python code that the program carries, in a private folder that lasts as long as this object.
class EmbeddedPython {
 public:
  EmbeddedPython();

  /// A place in that folder, for a file that Python is to read.
  [[nodiscard]] std::filesystem::path path(std::string_view name) const { return folder_.path() / name; }

  /// The path of a result as Python can read it: a partial run is first written as HDF5.
  [[nodiscard]] std::string readable(const std::string& result) const;

  /// Calls `run()` of a module, with these arguments in sys.argv, and returns its exit status. Throws Failure
  /// if no Python with Matplotlib and h5py is found.
  [[nodiscard]] int run(const std::string& module, const std::vector<std::string>& arguments) const;

 private:
  WorkFolder folder_;
};

}  // namespace kamscan::cli
