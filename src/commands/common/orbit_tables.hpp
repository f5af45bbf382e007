#pragma once

#include <vector>

#include "commands/common/fields.hpp"
#include "kamscan/table.hpp"
#include "methods/section/rotation_numbers.hpp"

namespace kamscan {

Column status_column();

/// A column of the table `orbits`, and how it follows from an orbit's record.
using OrbitColumn = Field<Orbit, RotationNumber>;

/// status, crossings, tau and drift: what every ensemble has.
std::vector<OrbitColumn> fate_columns();
/// All that `scan` measures with this variant. A 4-D section has no rotation number.
std::vector<OrbitColumn> scan_columns(Variant variant, bool has_rotation);

/// The two coordinates of the centre, as centre_r and centre_rdot. A name that a formula file uses for a
/// quantity gets a further _.
std::vector<Column> centre_columns(const StartForm& form);

/// The table `sections`. `extras` are those of Dynamics::extras that it shows.
TableLayout sections_layout(const StartForm& form, Variant variant, std::size_t crossings,
                            const std::vector<Column>& extras = {});
Rows section_rows(const Batch& batch, const std::vector<Column>& extras = {});

/// The root attribute `section`: the names of the section's coordinates.
std::string section_names(const StartForm& form);

}  // namespace kamscan
