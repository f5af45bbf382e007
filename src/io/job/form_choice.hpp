#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "base/quantity_spec.hpp"
#include "io/job/starts_table.hpp"
#include "kamscan/error.hpp"
#include "kamscan/job.hpp"

namespace kamscan {

using Forms = std::vector<std::vector<QuantitySpec>>;

class UnknownQuantity : public InputError {
 public:
  UnknownQuantity(const std::string& message, std::string name)
      : InputError(message), name_(std::move(name)) {}
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  std::string name_;
};

/// Which form a job is in, and where each of its quantities is given.
struct FormChoice {
  std::size_t form = 0;
  /// From a quantity's proper name to its index among the job's quantities, or among the table's columns.
  std::map<std::string, std::size_t> quantities;
  std::map<std::string, std::size_t> columns;
  std::vector<std::string> notes;
};

/// The names of all forms, each once.
std::vector<std::string> quantity_names(const Forms& forms);

/// Throws InputError for unknown, repeated, missing or mixed quantities.
FormChoice choose_form(const Forms& forms, const std::vector<Quantity>& quantities, const StartsTable& table);

}  // namespace kamscan
