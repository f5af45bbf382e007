#include "physics/potential/spans.hpp"

namespace kamscan::potential {

std::vector<Span> spans_where(const EffectivePotential& effective, const std::vector<Equator>& line,
                              const std::function<bool(const Equator&)>& holds) {
  const auto end = [&](std::size_t inside, std::size_t outside) -> Span::End {
    if (outside >= line.size()) return {line[inside].position, {}};
    const double last = boundary(line[inside].position, line[outside].position,
                                 [&](double position) { return holds(effective.at(position)); });
    return {last, last * (outside > inside ? 1 + 1e-8 : 1 - 1e-8)};
  };
  std::vector<Span> spans;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (!holds(line[i])) continue;
    const std::size_t first = i;
    while (i + 1 < line.size() && holds(line[i + 1])) ++i;
    spans.push_back({end(first, first - 1), end(i, i + 1)});
  }
  return spans;
}

}  // namespace kamscan::potential
