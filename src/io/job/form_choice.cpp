#include "io/job/form_choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>

#include "base/parse/suggest.hpp"
#include "base/text.hpp"

namespace kamscan {
namespace {

using Form = std::vector<QuantitySpec>;
using NameIndex = std::map<std::string, std::size_t>;

const QuantitySpec* spec_named(const Form& form, const std::string& name) {
  const auto found =
      std::find_if(form.begin(), form.end(), [&](const auto& spec) { return spec.name == name; });
  return found == form.end() ? nullptr : &*found;
}

/// "a E Lz rho [rhodot]; or a p e x"
std::string describe_forms(const Forms& forms) {
  std::vector<std::string> texts;
  for (const Form& form : forms) {
    std::vector<std::string> names;
    for (const QuantitySpec& spec : form) names.push_back(spec.fallback ? "[" + spec.name + "]" : spec.name);
    texts.push_back(joined(names, " "));
  }
  return joined(texts, "; or ");
}

NameIndex index_quantities(const std::vector<Quantity>& quantities, const std::vector<std::string>& names) {
  NameIndex index;
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    const std::string& typed = quantities[i].name;
    const auto name = match_name(typed, names);
    if (!name) {
      throw UnknownQuantity(
          fmt::format("unknown quantity {}. {}", in_quotes(typed), did_you_mean(typed, names)), typed);
    }
    if (!index.emplace(*name, i).second) {
      throw InputError(
          fmt::format("{0} is given twice; for several values write a list, as in {0}=1,2,5", *name));
    }
  }
  return index;
}

NameIndex index_columns(const StartsTable& table, const std::vector<std::string>& names) {
  const auto has_column = [&](const std::string& name) {
    return std::any_of(table.columns.begin(), table.columns.end(),
                       [&](const StartsColumn& column) { return column.name == name; });
  };
  // Our own tables spell inputs exactly and put them first, so that a later Q is a result and not q.
  bool among_results = false;
  NameIndex index;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const std::string& typed = table.columns[i].name;
    among_results = among_results || (typed == "status" && i > 0 && has_column("crossings"));
    const auto name = match_name(typed, names);
    if (!name || (*name != typed && (among_results || has_column(*name)))) continue;
    if (!index.emplace(*name, i).second) {
      throw InputError(fmt::format("{} has two columns for {}; remove or rename one", table.origin, *name));
    }
  }
  return index;
}

class FormChooser {
 public:
  FormChooser(const Forms& forms, const std::vector<Quantity>& quantities, const StartsTable& table)
      : forms_(forms),
        table_(table),
        quantities_(index_quantities(quantities, quantity_names(forms))),
        columns_(index_columns(table, quantity_names(forms))) {}

  [[nodiscard]] FormChoice choose() const {
    std::optional<std::size_t> best;
    for (std::size_t i = 0; i < forms_.size(); ++i) {
      if (!takes_quantities(forms_[i]) || !missing(forms_[i]).empty()) continue;
      if (!best || uses_more(forms_[i], forms_[*best])) best = i;
    }
    if (!best) refuse_incomplete();
    const Form& form = forms_[*best];
    refuse_near_misses(form);

    FormChoice choice{*best, quantities_, {}, {}};
    for (const auto& [name, column] : columns_) {
      if (quantities_.contains(name)) {
        throw InputError(fmt::format("{} is given both as {}=... and as a column of {}; remove one of them",
                                     name, name, table_.origin));
      }
      if (spec_named(form, name) != nullptr) {
        choice.columns.emplace(name, column);
      } else {
        refuse_if_stranded(name);
      }
    }
    if (!table_.columns.empty() && choice.columns.empty()) refuse_mixed();
    note_unused(choice);
    return choice;
  }

 private:
  [[nodiscard]] bool given(const std::string& name) const {
    return quantities_.contains(name) || columns_.contains(name);
  }

  [[nodiscard]] bool takes_quantities(const Form& form) const {
    return std::all_of(quantities_.begin(), quantities_.end(),
                       [&](const auto& entry) { return spec_named(form, entry.first) != nullptr; });
  }

  [[nodiscard]] std::vector<std::string> missing(const Form& form) const {
    std::vector<std::string> names;
    for (const QuantitySpec& spec : form) {
      if (!spec.fallback && !given(spec.name)) names.push_back(spec.name);
    }
    return names;
  }

  [[nodiscard]] std::set<std::string> used(const Form& form) const {
    std::set<std::string> names;
    for (const QuantitySpec& spec : form) {
      if (given(spec.name)) names.insert(spec.name);
    }
    return names;
  }

  /// The columns r, P_r fit the form (r, [rdot]) too, but (r, [P_r]) is meant.
  [[nodiscard]] bool uses_more(const Form& form, const Form& other) const {
    const std::set<std::string> these = used(form);
    const std::set<std::string> those = used(other);
    return these.size() > those.size() &&
           std::includes(these.begin(), these.end(), those.begin(), those.end());
  }

  /// Where e was written for E, and both exist, the complaint is about something else.
  [[nodiscard]] std::string case_hint() const {
    for (const Form& form : forms_) {
      const std::vector<std::string> absent = missing(form);
      if (absent.size() != 1) continue;
      for (const std::string& name : quantity_names(forms_)) {
        if (!given(name) || lower_case(name) != lower_case(absent[0])) continue;
        return fmt::format(" {} and {} are different quantities; did you mean {}?", name, absent[0],
                           absent[0]);
      }
    }
    return "";
  }

  [[noreturn]] void refuse_mixed() const {
    std::vector<std::string> names;
    for (const std::string& name : quantity_names(forms_)) {
      const auto has_it = [&](const Form& form) { return spec_named(form, name) != nullptr; };
      if (given(name) && !std::all_of(forms_.begin(), forms_.end(), has_it)) names.push_back(name);
    }
    throw InputError(
        fmt::format("{} do not go together. Give {}.{}", joined(names), describe_forms(forms_), case_hint()));
  }

  [[noreturn]] void refuse_incomplete() const {
    const Form* nearest = nullptr;
    for (const Form& form : forms_) {
      if (takes_quantities(form) && (nearest == nullptr || used(form).size() > used(*nearest).size())) {
        nearest = &form;
      }
    }
    if (nearest == nullptr) refuse_mixed();
    refuse_near_misses(*nearest);
    std::vector<std::string> wanted;
    for (const std::string& name : missing(*nearest)) {
      const std::string& description = spec_named(*nearest, name)->description;
      wanted.push_back(description.empty() ? name : fmt::format("{} ({})", name, description));
    }
    throw InputError(
        fmt::format("missing {}. Give {}, each as NAME=VALUES{}.{}", joined(wanted), describe_forms(forms_),
                    table_.columns.empty() ? "" : " or as a column of " + table_.origin, case_hint()));
  }

  /// A column rdot beside rho would be lost, and rhodot taken as 0.
  void refuse_if_stranded(const std::string& name) const {
    for (const Form& form : forms_) {
      const QuantitySpec* spec = spec_named(form, name);
      if (spec != nullptr && (!spec->fallback || missing(form).empty())) return;
    }
    refuse_mixed();
  }

  /// A misspelt column would leave its quantity at the default.
  void refuse_near_misses(const Form& form) const {
    std::vector<std::string> absent;
    for (const QuantitySpec& spec : form) {
      if (!given(spec.name)) absent.push_back(spec.name);
    }
    const std::vector<std::string> names = quantity_names(forms_);
    for (const StartsColumn& column : table_.columns) {
      if (column.name.empty() || match_name(column.name, names)) continue;
      const std::string without_units = column.name.substr(0, column.name.find_first_of(" ([/"));
      auto meant = nearest_name(column.name, absent);
      if (!meant) meant = nearest_name(without_units, absent);
      if (!meant) continue;
      throw InputError(fmt::format("{}: the column {} is not a quantity. Did you mean '{}'? Rename it.",
                                   table_.origin, in_quotes(column.name), *meant));
    }
  }

  void note_unused(FormChoice& choice) const {
    std::vector<std::string> unused;
    for (std::size_t i = 0; i < table_.columns.size(); ++i) {
      const auto is_this = [&](const auto& entry) { return entry.second == i; };
      if (std::any_of(choice.columns.begin(), choice.columns.end(), is_this)) continue;
      const std::string& name = table_.columns[i].name;
      unused.push_back(name.empty() ? fmt::format("number {} (no name)", i + 1) : in_quotes(name));
    }
    if (unused.empty()) return;
    choice.notes.push_back(fmt::format("warning: {}: passing over the column{} {}.", table_.origin,
                                       unused.size() == 1 ? "" : "s", joined(unused)));
  }

  const Forms& forms_;
  const StartsTable& table_;
  NameIndex quantities_;
  NameIndex columns_;
};

}  // namespace

std::vector<std::string> quantity_names(const Forms& forms) {
  std::vector<std::string> names;
  for (const Form& form : forms) {
    for (const QuantitySpec& spec : form) {
      if (std::find(names.begin(), names.end(), spec.name) == names.end()) names.push_back(spec.name);
    }
  }
  return names;
}

FormChoice choose_form(const Forms& forms, const std::vector<Quantity>& quantities,
                       const StartsTable& table) {
  return FormChooser(forms, quantities, table).choose();
}

}  // namespace kamscan
