#include "support/workloads.hpp"

#include "physics/open_model.hpp"

namespace kamscan::bench {

Contender kamscan_contender(const Workload& workload, int vectors) {
  const std::shared_ptr<Model> model = open_model("msm");
  const Job job{"", "", {}, {{"device", std::string("cpu")}, {"threads", std::int64_t{1}}}};
  const auto engine = std::make_shared<Engine>(*model, Options(job, engine_options()), Observer{});
  return [model, engine, workload, vectors](double tolerance) {
    Batch batch = workload.batch(*engine, {vectors}, engine->settings_at(tolerance), compared_orbits,
                                 compared_crossings);
    engine->devices().front()->advance(batch, [](const OrbitCounts&) { return true; });
    std::vector<double> positions;
    for (const Orbit& orbit : batch.orbits) positions.push_back(orbit.point[0]);
    return positions;
  };
}

}  // namespace kamscan::bench
