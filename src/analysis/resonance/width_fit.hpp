#pragma once

#include <string>
#include <vector>

#include "analysis/resonance/plane.hpp"
#include "analysis/starts.hpp"

namespace kamscan::resonance {

/// Passes everything on, and fits width = prefactor |NAME|^exponent to the rows of the main table that go by.
/// Those include the rows from a checkpoint or from shards.
class WidthFit final : public Sink {
 public:
  /// Throws InputError unless `name` is an input or one of `derived`, and the job sweeps one thing.
  WidthFit(Sink& sink, const Starts& starts, const std::vector<Column>& derived, const std::string& name);

  void begin(const GridLayout& grid, const std::vector<TableLayout>& tables) override;
  void write(const std::string& table, const Rows& rows) override;
  void annotate(const std::string& name, const std::string& text) override { sink_.annotate(name, text); }
  void finish() override { sink_.finish(); }

  /// Writes the table `fit`, and returns a sentence on it.
  std::string conclude();

 private:
  [[nodiscard]] std::size_t column(const std::string& name) const;

  Sink& sink_;
  const Starts& starts_;
  std::string name_;
  std::optional<std::size_t> input_;
  TableLayout main_;
  std::size_t rows_seen_ = 0;
  /// The logarithms, for each kind of line. Widths along different kinds are not compared.
  std::map<double, std::vector<Vec>> points_;
};

}  // namespace kamscan::resonance
