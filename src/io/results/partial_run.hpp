#pragma once

#include "io/results/checkpoint.hpp"
#include "io/results/result_file.hpp"

namespace kamscan {

/// A checkpoint, read as a result. Points that are not finished have the status `unfinished` and NaN in all
/// else, and the attribute "unfinished" counts them. The run may still be going on.
class PartialRun {
 public:
  /// Throws InputError.
  explicit PartialRun(const std::filesystem::path& path);

  /// All but the rows.
  [[nodiscard]] const ResultFile& outline() const { return outline_; }
  void write_rows(Sink& sink, std::optional<std::size_t> only) const;

 private:
  [[nodiscard]] std::vector<Rows> rows_of(const Record& record) const;
  void write_gap(Sink& sink, std::size_t table, std::size_t points) const;

  Journal journal_;
  CheckpointIndex index_;
  ResultFile outline_;
};

}  // namespace kamscan
