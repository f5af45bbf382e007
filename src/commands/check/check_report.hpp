#pragma once

#include "commands/common/fields.hpp"
#include "methods/check/findings.hpp"

namespace kamscan::check {

/// The columns after the status. One that has the name of a parameter gains a _.
std::vector<Field<Findings>> check_fields(const LineElement& element);

/// The findings in words, one line for each.
std::string check_report(const LineElement& element, const Findings& findings);

}  // namespace kamscan::check
