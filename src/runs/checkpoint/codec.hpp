#pragma once

#include <string>

#include "io/results/checkpoint.hpp"
#include "runs/scheduler/snapshot.hpp"

// The engine's records as checkpoints, shards and messages between ranks hold them.
namespace kamscan {

/// Lines of NAME=VALUE. What a reader does not know, it passes over.
std::string totals_text(const RunTotals& totals);
RunTotals parse_totals(std::string_view text);

void put_range_result(Encoder& out, const std::vector<TableLayout>& tables, const RangeResult& result);
RangeResult get_range_result(Decoder& in, const std::vector<TableLayout>& tables);

void put_snapshot(Encoder& out, const Snapshot& snapshot);
/// The first reads all but the arrays, which come last.
Snapshot get_snapshot_outline(Decoder& in);
Snapshot get_snapshot(Decoder& in);

}  // namespace kamscan
