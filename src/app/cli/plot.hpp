#pragma once

#include <string>
#include <vector>

namespace kamscan::cli {

/// `kamscan plot`: hands the arguments after that word, --help too, to the embedded Python package, and
/// returns its exit status. Throws Failure if no Python with Matplotlib and h5py is found.
int plot(const std::vector<std::string>& arguments);

}  // namespace kamscan::cli
