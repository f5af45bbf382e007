#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "base/quantity_spec.hpp"
#include "kamscan/job.hpp"
#include "kamscan/table.hpp"

namespace kamscan {

/// The points of a job: the rows of its table of starts (slowest) times its quantities.
class Grid {
 public:
  /// `forms` are the alternative sets of quantities that are accepted; the first that fits the job is taken.
  /// Throws InputError for unknown, repeated, missing or mixed quantities, and for an absurd size.
  Grid(const Job& job, const std::vector<std::vector<QuantitySpec>>& forms);

  /// Index of the form that was taken.
  [[nodiscard]] std::size_t form() const;
  [[nodiscard]] const std::vector<QuantitySpec>& specs() const;
  [[nodiscard]] std::size_t size() const;
  /// The values at one point, in the order of `specs()`. Safe to call from several threads.
  [[nodiscard]] std::vector<double> values(std::size_t point) const;

  /// Whether the job gives `specs()[quantity]`, and whether with more than one value.
  [[nodiscard]] bool given(std::size_t quantity) const;
  [[nodiscard]] bool varies(std::size_t quantity) const;
  /// Whether it is auto:N. `values` then gives fractions, and the layout names it NAME_fraction.
  [[nodiscard]] bool automatic(std::size_t quantity) const;
  /// Replaces the fractions of an automatic quantity by values between `from` and `to`.
  void resolve(std::size_t quantity, double from, double to);

  [[nodiscard]] GridLayout layout() const;
  /// What the user should hear about how the input was read, such as columns that were passed over.
  /// A command hands each to `Observer::note`.
  [[nodiscard]] const std::vector<std::string>& notes() const;
  /// A complaint about a quantity, with a further sentence if its values look like a decimal comma.
  [[nodiscard]] std::string with_comma_hint(const std::string& complaint, std::size_t quantity) const;

 private:
  /// Where one quantity gets its values: element (point / stride) % size of `values`.
  struct Source {
    Values values;
    std::size_t stride = 1;
    bool given = false;
    bool in_table = false;
  };

  [[nodiscard]] Coordinate coordinate(std::size_t quantity) const;

  std::size_t form_ = 0;
  std::size_t size_ = 1;
  std::vector<QuantitySpec> specs_;
  std::vector<Source> sources_;
  /// The quantities that are swept outside the table of starts, slowest first.
  std::vector<std::size_t> swept_;
  std::vector<std::string> notes_;
};

}  // namespace kamscan
