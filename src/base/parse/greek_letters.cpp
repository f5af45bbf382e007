#include "base/parse/greek_letters.hpp"

namespace kamscan {
namespace {

struct GreekLetter {
  std::string_view letter;
  std::string_view spelt;
  std::string_view in_mathematica;
};

// Capitals that look like Latin ones are left out. The script l is no Greek letter, but is used like one.
// clang-format off
constexpr GreekLetter greek_letters[] = {
    {"α", "alpha", "Alpha"}, {"β", "beta", "Beta"}, {"γ", "gamma", "Gamma"}, {"δ", "delta", "Delta"},
    {"ε", "epsilon", "CurlyEpsilon"}, {"ϵ", "epsilon", "Epsilon"}, {"ζ", "zeta", "Zeta"}, {"η", "eta", "Eta"},
    {"θ", "theta", "Theta"}, {"ϑ", "theta", "CurlyTheta"}, {"ι", "iota", "Iota"}, {"κ", "kappa", "Kappa"},
    {"ϰ", "kappa", "CurlyKappa"}, {"λ", "lambda", "Lambda"}, {"μ", "mu", "Mu"}, {"µ", "mu", "Micro"},
    {"ν", "nu", "Nu"}, {"ξ", "xi", "Xi"}, {"ο", "omicron", "Omicron"}, {"π", "pi", "Pi"},
    {"ϖ", "varpi", "CurlyPi"}, {"ρ", "rho", "Rho"}, {"ϱ", "rho", "CurlyRho"}, {"σ", "sigma", "Sigma"},
    {"ς", "sigma", "FinalSigma"}, {"τ", "tau", "Tau"}, {"υ", "upsilon", "Upsilon"}, {"φ", "phi", "CurlyPhi"},
    {"ϕ", "phi", "Phi"}, {"χ", "chi", "Chi"}, {"ψ", "psi", "Psi"}, {"ω", "omega", "Omega"},
    {"Γ", "Gamma", "CapitalGamma"}, {"Δ", "Delta", "CapitalDelta"}, {"Θ", "Theta", "CapitalTheta"},
    {"Λ", "Lambda", "CapitalLambda"}, {"Ξ", "Xi", "CapitalXi"}, {"Π", "Pi", "CapitalPi"},
    {"Σ", "Sigma", "CapitalSigma"}, {"Υ", "Upsilon", "CapitalUpsilon"}, {"Φ", "Phi", "CapitalPhi"},
    {"Ψ", "Psi", "CapitalPsi"}, {"Ω", "Omega", "CapitalOmega"}, {"ℓ", "ell", "ScriptL"}};
// clang-format on

const GreekLetter* leading_greek(std::string_view text) {
  if (text.empty() || static_cast<unsigned char>(text[0]) < 0x80U) return nullptr;
  for (const GreekLetter& greek : greek_letters) {
    if (text.starts_with(greek.letter)) return &greek;
  }
  return nullptr;
}

}  // namespace

std::size_t greek_letter_length(std::string_view text) {
  const GreekLetter* greek = leading_greek(text);
  return greek ? greek->letter.size() : 0;
}

std::string spell_out_greek(std::string_view name) {
  std::string spelt;
  while (!name.empty()) {
    const GreekLetter* greek = leading_greek(name);
    spelt += greek ? greek->spelt : name.substr(0, 1);
    name.remove_prefix(greek ? greek->letter.size() : 1);
  }
  return spelt;
}

std::optional<std::string_view> letter_of_mathematica(std::string_view name) {
  for (const GreekLetter& greek : greek_letters) {
    if (greek.in_mathematica == name) return greek.letter;
  }
  return {};
}

}  // namespace kamscan
