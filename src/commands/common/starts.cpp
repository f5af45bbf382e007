#include "commands/common/starts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kamscan/error.hpp"
#include "physics/model/limits.hpp"

namespace kamscan {
namespace {

std::vector<std::vector<QuantitySpec>> accepted_forms(const Model& model,
                                                      const std::vector<QuantitySpec>& extras, PointUse use) {
  std::vector<std::vector<QuantitySpec>> forms;
  for (const StartForm& form : model.info().forms) {
    forms.push_back(form.quantities);
    if (use == PointUse::optional && form.point_index)
      forms.back()[*form.point_index].fallback = kernel::not_measured;
    forms.back().insert(forms.back().end(), extras.begin(), extras.end());
  }
  return forms;
}

const Model& usable_by(const Job& job, const Model& model) {
  const ModelInfo& info = model.info();
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): for an initialiser list
  if (info.without_section.empty() || job.command == "orbit") return model;
  throw InputError(
      fmt::format("{} needs a section, and {} has none: {}. 'kamscan orbit' draws its phase portrait",
                  job.command, info.name, info.without_section));
}

}  // namespace

Starts::Starts(const CommandInput& input, const Model& model, const Limits& limits,
               const std::vector<QuantitySpec>& extras, PointUse use)
    : model_(usable_by(input.job, model)),
      limits_(limits),
      grid_(input.job, accepted_forms(model, extras, use)) {
  for (const std::string& note : grid_.notes()) input.observer.note(note);
  // A grid that begins with a million invalid points is left to show its statuses.
  const std::size_t searched = std::min<std::size_t>(size(), 1'000'000);
  while (first_valid_ < searched && model.domain_error(grid_.form(), values(first_valid_))) ++first_valid_;
  if (first_valid_ == size()) throw InputError(domain_error(0));
  resolve_automatic();
}

std::string Starts::domain_error(std::size_t point) const {
  const std::optional<DomainError> found = model_.domain_error(grid_.form(), values(point));
  return found ? grid_.with_comma_hint(found->message, found->quantity) : "";
}

std::optional<Interval> Starts::positions_at(const SectionStart& start, const Well& well) const {
  const auto is_off_zero = [&](double position) {
    return model_.rest_velocity(start.parameters, position) != 0;
  };
  if (std::ranges::none_of(std::array{well.low, well.top, well.high}, is_off_zero))
    return {{well.low, well.high}};
  std::array<double, 256> positions{};
  for (std::size_t i = 0; i < positions.size(); ++i)
    positions[i] = std::lerp(well.low, well.high, (static_cast<double>(i) + 0.5) / positions.size());
  const std::vector<double> room = model_.vertical_momentum2(start.parameters, positions, start.point[1],
                                                             limits_for(model_, start.parameters, limits_));
  const auto most = std::ranges::max_element(room, {}, [](double each) { return each > 0 ? each : 0; });
  if (!(*most > 0)) return {};
  return chord_through(model_, start.parameters, well, {positions[most - room.begin()], start.point[1]},
                       limits_);
}

std::optional<Starts::Extent> Starts::extent(const SectionStart& start) const {
  const std::size_t position = *form().point_index;
  const bool at_one_position = !grid_.varies(position) && !grid_.automatic(position);
  {
    const std::scoped_lock lock(mutex_);
    if (const auto known = extents_.find(start.parameters); known != extents_.end()) return known->second;
  }
  std::optional<Extent> found;
  if (const std::vector<Well> wells = preferred_wells(model_, start.parameters, limits_); !wells.empty()) {
    const Well& well = wells.back();
    const bool at_one_velocity = !grid_.varies(position + 1) && !grid_.automatic(position + 1);
    const std::optional<Interval> span = at_one_velocity              ? positions_at(start, well)
                                         : grid_.varies(position + 1) ? well.span()
                                                                      : Interval{well.low, well.high};
    const auto [low, high] = span.value_or(Interval{});
    kernel::Extent velocities;
    const int samples = !grid_.automatic(position + 1) ? 0 : at_one_position ? 1 : 64;
    for (int i = 0; i < samples; ++i) {
      const double where = at_one_position ? start.point[0] : low + (i + 0.5) / samples * (high - low);
      const double speed = top_speed(model_, start.parameters, where, limits_);
      for (const double side : {-1, 1})
        velocities.add(model_.rest_velocity(start.parameters, where) + side * speed);
    }
    if (span) found = {*span, {velocities.low, velocities.high}};
  }
  const std::scoped_lock lock(mutex_);
  if (extents_.size() > 100'000) extents_.clear();
  return extents_[start.parameters] = found;
}

void Starts::resolve_automatic() {
  if (!form().point_index) return;
  const std::size_t position = *form().point_index;
  if (!grid_.automatic(position) && !grid_.automatic(position + 1)) return;
  for (std::size_t quantity = 0; quantity < position; ++quantity) {
    if (grid_.varies(quantity)) return;
  }
  const std::optional<Extent> spanned = extent(model_.interpret(grid_.form(), values(first_valid_)));
  if (!spanned || (grid_.automatic(position + 1) && spanned->velocities.low == spanned->velocities.high)) {
    throw InputError("auto:N spans a well of bound orbits, and there is none here. " + allowed_starts());
  }
  if (grid_.automatic(position)) grid_.resolve(position, spanned->positions.low, spanned->positions.high);
  if (grid_.automatic(position + 1))
    grid_.resolve(position + 1, spanned->velocities.low, spanned->velocities.high);
}

std::vector<Column> Starts::derived_columns() const {
  std::vector<Column> columns;
  for (std::size_t i = 0; i < 2 && form().point_index; ++i) {
    if (grid_.automatic(*form().point_index + i)) columns.push_back(form().section[i]);
  }
  columns.insert(columns.end(), form().derived.begin(), form().derived.end());
  return columns;
}

SectionStart Starts::at(std::size_t point) const {
  std::vector<double> given = values(point);
  const std::size_t position = form().point_index.value_or(0);
  const bool automatic = form().point_index && (grid_.automatic(position) || grid_.automatic(position + 1));
  SectionStart start{Status::invalid, {}, {}, {}};
  if (!model_.domain_error(grid_.form(), given)) start = model_.interpret(grid_.form(), given);

  if (automatic && start.status != Status::invalid) {
    if (const std::optional<Extent> spanned = extent(start)) {
      const Interval spans[] = {spanned->positions, spanned->velocities};
      std::vector<double> placed;
      for (std::size_t i = 0; i < 2; ++i) {
        if (!grid_.automatic(position + i)) continue;
        placed.push_back(given[position + i] =
                             spans[i].low + given[position + i] * (spans[i].high - spans[i].low));
      }
      start = model_.interpret(grid_.form(), given);
      start.derived.insert(start.derived.begin(), placed.begin(), placed.end());
    } else {
      start = {Status::forbidden, start.parameters, {}, {}};
    }
  }
  if (start.status != Status::running) start.derived.resize(derived_columns().size(), kernel::not_measured);
  return start;
}

std::string Starts::allowed_starts() const {
  if (!form().point_index || !domain_error(first_valid_).empty()) return {};
  const std::vector<double> given = values(first_valid_);
  const SectionStart start = model_.interpret(grid_.form(), given);
  std::string where;
  for (std::size_t i = 0; i < *form().point_index; ++i)
    where += fmt::format("{}={} ", grid_.specs()[i].name, given[i]);
  std::vector<std::string> intervals;
  const std::string& position = form().section[0].name;
  for (const auto& [low, high] : allowed_intervals(model_, start.parameters, limits_)) {
    intervals.push_back(fmt::format("{:.9g} < {} < {:.9g}", low, position, high));
  }
  if (const std::vector<Well> wells = preferred_wells(model_, start.parameters, limits_); !wells.empty()) {
    if (const Well& well = wells.back();
        !positions_at({.parameters = start.parameters, .derived = {}}, well)) {
      const double top = std::abs(well.top) < 1e-6 * (well.high - well.low) ? 0 : well.top;
      return fmt::format("With {0}the line {1}=0 misses the well round {2}={3:.6g} {1}={4:.6g}.", where,
                         form().section[1].name, position, top, model_.rest_velocity(start.parameters, top));
    }
  }
  if (intervals.empty()) return fmt::format("With {}no start is allowed; raise E.", where);
  return fmt::format("With {}{}=0, starts are allowed in {}.", where, form().section[1].name,
                     fmt::join(intervals, " and "));
}

}  // namespace kamscan
