#pragma once

namespace kamscan {

/// The value without the digits that its error leaves open, and with 12 at most.
double rounded_to(double value, double error);

}  // namespace kamscan
