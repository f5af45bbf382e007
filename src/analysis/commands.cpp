#include "analysis/command.hpp"

namespace kamscan {

Command scan_command();
Command inspiral_command();
Command potential_command();
Command orbit_command();
Command periodic_command();
Command resonance_command();
Command average_command();

const std::vector<Command>& commands() {
  static const std::vector<Command> all{
      scan_command(),     inspiral_command(),  potential_command(), orbit_command(),
      periodic_command(), resonance_command(), average_command(),
  };
  return all;
}

}  // namespace kamscan
