#include "commands/common/exit_column.hpp"

#include <algorithm>
#include <cmath>

#include "base/lists.hpp"
#include "equations/symbolic/derivative.hpp"

namespace kamscan {
namespace {

/// For each exit: its margin, what that changes by if each variable changes by its own size, and its rate.
symbolic::Tape exit_tape(const Batch& batch, const Model& model) {
  const Dynamics dynamics = model.dynamics(batch.kernel().system.variant);
  const Exprs variables = dynamics.variables();
  Exprs outputs;
  for (const Exit& exit : model.info().exits) {
    const Exprs slopes = symbolic::gradient(exit.margin, variables);
    Expr size;
    for (std::size_t i = 0; i < variables.size(); ++i) size += abs(slopes[i] * variables[i]);
    append(outputs,
           {exit.margin, size, directional_derivative(Exprs{exit.margin}, variables, dynamics.flow())[0]});
  }
  return {chained(batch.kernel().system.parameters, variables), outputs};
}

InitialState::State last_state(const Batch& batch, std::size_t orbit, const SectionStart& start) {
  if (batch.orbits[orbit].tau == 0) return batch.initial_state_at(start.parameters, start.point).state;
  InitialState::State state{};
  const std::vector<double> known = batch.constants_and_state(orbit);
  std::copy_n(known.begin() + batch.shape().constants, batch.shape().variables(), state.begin());
  return state;
}

}  // namespace

void add_exit_column(std::vector<Column>& columns, const ModelInfo& info) {
  if (info.exits.empty()) return;
  std::vector<std::string> labels{"none"};
  for (const Exit& exit : info.exits) labels.push_back(exit.name);
  columns.push_back(
      {"exit", "", "the formula of [plunge] or [escape] that ended the orbit", ColumnType::label, labels});
}

void add_exit_rows(Rows& rows, const Batch& batch, const StartOf& start_of, const Engine& engine) {
  const std::vector<Exit>& exits = engine.model().info().exits;
  if (exits.empty()) return;
  const symbolic::Tape tape = exit_tape(batch, engine.model());
  std::vector<double>& codes = rows.emplace_back(batch.size(), 0.0);
  engine.parallel_for(batch.size(), [&](std::size_t i) {
    const Status status = batch.orbits[i].status;
    if (status != Status::plunged && status != Status::escaped) return;
    const SectionStart start = start_of(i);
    const std::vector<double> out =
        tape(batch.tape_inputs(start.parameters, start.point, {status, last_state(batch, i, start)}));
    // An orbit ends on its exit to within a landing. Further from all of them, it has met one of the limits.
    double least = batch.kernel().system.variant.single ? 1e-3 : 1e-6;
    const double timescale = batch.values[i * batch.shape().size() + kernel::timescale];
    for (std::size_t k = 0; k < exits.size(); ++k) {
      const double margin = out[3 * k];
      const double share =
          margin <= 0 ? margin : margin / (out[3 * k + 1] + timescale * std::abs(out[3 * k + 2]));
      if (exits[k].status != status || !(share < least)) continue;
      least = share;
      codes[i] = static_cast<double>(k + 1);
    }
  });
}

}  // namespace kamscan
