#pragma once

#include <string>

namespace kamscan {

/// Seconds from 90, 90s, 15m, 1.5h, 2d, or Slurm's MM:SS, HH:MM:SS and D-HH:MM:SS. Throws InputError.
double parse_duration(const std::string& text, const std::string& option);

/// "45 s", "3 min 05 s", "2 h 10 min", "3 d 04 h"
std::string duration_text(double seconds);

}  // namespace kamscan
