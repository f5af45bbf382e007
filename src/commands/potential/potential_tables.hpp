#pragma once

#include <map>
#include <string>
#include <vector>

#include "kamscan/job.hpp"
#include "kamscan/table.hpp"
#include "physics/potential/effective_potential.hpp"

namespace kamscan {

/// What `kamscan potential` was asked for, apart from the grid.
struct PotentialRequest {
  /// rho, r or x.
  Column position;
  Values positions = Values::automatic(400);
  bool has_momentum = false;
  bool has_energy = false;

  [[nodiscard]] bool in_r() const { return position.name != "rho"; }
};

/// The results at one point of the grid.
struct PotentialReport {
  /// Row by row, by the name of the table.
  std::map<std::string, std::vector<std::vector<double>>> rows;
  /// The same in a few lines of words.
  std::string description;
};

/// The main one first. The lists lack the columns of the inputs.
std::vector<TableLayout> potential_layouts(const PotentialRequest& request);

/// E and Lz are NaN if the request does not have them.
PotentialReport potential_report(const PotentialRequest& request,
                                 const potential::EffectivePotential& effective, double energy,
                                 double momentum);

/// For parameters at which there is nothing to find.
PotentialReport failed_potential_report(Status status);

}  // namespace kamscan
