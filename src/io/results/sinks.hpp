#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "kamscan/result.hpp"
#include "kamscan/table.hpp"

namespace kamscan {

enum class OutputFormat { csv, hdf5 };

/// By the file's extension. An empty path, or "-", is CSV on standard output. Throws InputError.
OutputFormat output_format(const std::filesystem::path& path);

/// The sink for `path`. CSV takes only `table`, the main one if that is empty; HDF5 takes all. A path that
/// cannot be written is refused here, and an unknown table or a full disk in `begin`.
std::unique_ptr<Sink> open_output(const std::filesystem::path& path, const std::string& table,
                                  bool overwrite);

/// With `columns`, only those are written, in that order.
std::unique_ptr<Sink> csv_sink(const std::filesystem::path& path, const std::string& table, bool overwrite,
                               std::vector<std::string> columns = {});
std::unique_ptr<Sink> hdf5_sink(const std::filesystem::path& path, const std::string& table, bool overwrite);

/// Fills `result`, which must outlive the sink.
std::unique_ptr<Sink> memory_sink(Result& result);

}  // namespace kamscan
