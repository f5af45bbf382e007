// Prints a rotation curve of the MSM spacetime, and saves it as curve.h5.
#include <cstdio>
#include <kamscan/error.hpp>
#include <kamscan/run.hpp>

int main() {
  kamscan::Job job;
  job.command = "scan";
  job.model = "msm";
  job.quantities = {
      {"a", 0.999}, {"b", 2.1}, {"E", 0.97}, {"Lz", 3}, {"rho", kamscan::Values::range(8, 12, 5)}};
  job.options = {{"crossings", 500}, {"sections", true}};

  try {
    const kamscan::Result result = kamscan::run(job);
    const std::vector<double> rho = result.column("rho");
    const std::vector<double> rotation = result.column("rotation_number");
    const std::vector<std::string> status = result.labels("status");
    for (std::size_t i = 0; i < rho.size(); ++i)
      std::printf("%g %.17g %s\n", rho[i], rotation[i], status[i].c_str());
    result.save("curve.h5");
  } catch (const kamscan::InputError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
