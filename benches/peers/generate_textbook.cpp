// Writes the textbook equations of MSM as C++, for Boost.Odeint: generate_textbook FILE.hpp

#include <fmt/format.h>

#include <fstream>

#include "equations/codegen/source.hpp"
#include "peers/textbook.hpp"

int main(int argc, char** argv) {
  using namespace kamscan;  // NOLINT(google-build-using-namespace)
  const bench::TextbookMsm msm;
  const auto function = [](const char* name, const std::vector<codegen::Array>& arrays, const Exprs& values) {
    return fmt::format(
        "  template <class T>\n  static inline void {}(const T* c, [[maybe_unused]] const T* y, T* out) "
        "{{\n{}  }}\n",
        name, codegen::statements(arrays, codegen::into_array("out", values)));
  };
  std::string text =
      "#pragma once\n#include \"kernels/math/scalar.hpp\"\nnamespace kamscan::bench {\n"
      "using kernel::all, kernel::reciprocal, kernel::sqrt;\ntemplate <int Vectors> struct Textbook;\n";
  for (const int vectors : {0, 1}) {
    const codegen::System system(msm.dynamics, {vectors});
    const std::vector<codegen::Array> given{{"c", msm.dynamics.parameters}, {"y", system.state}};
    text += fmt::format(
        "template <> struct Textbook<{}> {{\n  static constexpr int constant_count = {};\n{}{}{}}};\n",
        vectors, system.constants.size(), function("constants", given, system.constants),
        function("start", given, {msm.kappa2, msm.vertical2}),
        function("rates", {{"c", system.constants}, {"y", system.state}}, system.rates));
  }
  return argc == 2 && (std::ofstream(argv[1]) << text << "}\n" << std::flush) ? 0 : 1;
}
