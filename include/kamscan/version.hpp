#pragma once

namespace kamscan {

/// The release, such as "0.1.0".
const char* version();

/// The git commit that was built, with "-dirty" if files had changed; "unknown" outside a checkout.
const char* commit();

}  // namespace kamscan
