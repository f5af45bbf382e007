#include "methods/resonance/newton.hpp"

#include <algorithm>

#include "methods/resonance/linear.hpp"

namespace kamscan::resonance {

Newton::Newton(const Guess& guess, bool on_line)
    : frame_(guess.frame),
      period_(guess.period),
      on_line_(on_line),
      noise_(3 * monodromy_options.tolerance * guess.period * guess.frame->magnification()),
      base_{guess.point.x, on_line ? 0 : guess.point.y} {}

void Newton::next_seeds(std::vector<OrbitRequest>& seeds) const {
  if (!ended_) seeds.push_back(frame_->seed(base_ + step_, period_));
}

void Newton::update(std::span<const Track> tracks) {
  constexpr double longest_step = 0.1;
  const Track& track = tracks[0];
  ended_ = ++rounds_ >= (on_line_ ? 12 : 40);
  if (!track.ok) {
    step_ = 0.25 * step_;
    ended_ = ended_ || rounds_ == 1;
    return;
  }
  base_ = base_ + step_;
  const Vec gap = frame_->scaled(track.end - base_);
  const Matrix slope = frame_->gap_matrix(track.jacobian);
  const auto [stiff, soft] = singular_pairs(slope);
  const double across = dot(stiff.to, gap);
  const double along = dot(soft.to, gap);
  // The map magnifies its own error across the valley.
  const double miss = norm({across / std::max(stiff.gain, 1.0), along});
  if (miss < best_miss_) {
    best_miss_ = miss;
    best_ = base_;
    best_track_ = track;
  } else if (converged()) {
    ++setbacks_;
  }

  Vec step;
  if (on_line_) {
    const Vec column{slope.xx, slope.yx};
    step.x = -dot(column, gap) / dot(column, column);
  } else {
    step = (-across / stiff.gain) * stiff.from;
    const bool on_floor = std::abs(across) <= std::max(std::abs(along), noise_ * stiff.gain);
    if ((on_floor || soft.gain > 0.1 * stiff.gain) && std::abs(along) > noise_ / 8) {
      step = step - (along / soft.gain) * soft.from;
    }
  }
  const double length = norm(step);
  ended_ = ended_ || !std::isfinite(length) || length < noise_ / 8 || miss < noise_ / 8 ||
           setbacks_ >= (best_miss_ < noise_ ? 1 : 6);
  step_ = frame_->unscaled(std::min(1.0, longest_step / length) * step);
}

}  // namespace kamscan::resonance
