#pragma once

#include <filesystem>
#include <string>

#include "io/results/result_file.hpp"
#include "runs/checkpoint/identity.hpp"
#include "runs/scheduler/scheduler.hpp"

namespace kamscan {

/// One of `count` runs of consecutive grid points.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;

  /// Reads I/N. Throws InputError.
  static Shard parse(const std::string& text);
  [[nodiscard]] std::string text() const;
  /// Its points in a grid of `total`. Throws InputError if there are fewer than shards.
  [[nodiscard]] Range range(std::size_t total) const;
};

/// Some points of a grid as a table of starts, which makes a shard's file an ordinary result.
GridLayout flattened(const GridLayout& grid, Range range);

/// The files of all shards of one job.
class ShardStore final : public RangeStore {
 public:
  /// Throws InputError that names every shard that is missing, repeated, unfinished or of another job.
  explicit ShardStore(const std::vector<std::filesystem::path>& paths);

  /// The whole job.
  [[nodiscard]] Job job() const;
  /// Throws InputError if the job, as it reads now, is not what the shards ran.
  void admit(const Identity& identity, const std::vector<TableLayout>& tables, std::size_t points);

  [[nodiscard]] std::vector<Range> finished() const override;
  RangeResult fetch(Range range) override;

 private:
  std::vector<ResultFile> parts_;
  std::vector<TableLayout> tables_;
  /// By first point.
  std::map<std::size_t, const ResultFile*> places_;
};

}  // namespace kamscan
