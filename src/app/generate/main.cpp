// Writes the kernels of one built-in model at build time: kamscan_generate MODEL SPACE FILE.cpp|FILE.cu
// all|usual|none

#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>

#include "equations/codegen/source.hpp"
#include "physics/builtin/builtin.hpp"

int main(int argc, char** argv) {
  using namespace kamscan;  // NOLINT(google-build-using-namespace)
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  for (const BuiltinModel& builtin : builtin_models()) {
    if (arguments.size() != 4 || builtin.name != arguments[0]) continue;
    const std::unique_ptr<Model> model = builtin.make();
    std::vector<codegen::System> systems;
    for (const Variant variant : model->info().variants) {
      const bool is_usual = variant == Variant{} || variant == Variant{.vectors = 1} ||
                            variant == Variant{.vectors = 1, .single = true};
      if (arguments[3] == "all" || (arguments[3] == "usual" && is_usual))
        systems.emplace_back(model->dynamics(variant), variant);
    }
    const std::filesystem::path path = arguments[2];
    const std::string source =
        (path.extension() == ".cu" ? codegen::cuda_source : codegen::cpu_source)(arguments[1], systems);

    // An untouched file is not compiled again.
    std::ostringstream old;
    old << std::ifstream(path).rdbuf();
    return old.str() == source || (std::ofstream(path) << source << std::flush) ? 0 : 1;
  }
  std::cerr << "usage: kamscan_generate MODEL SPACE FILE.cpp|FILE.cu all|usual|none\n";
  return 2;
}
