// Entry::parse, kept apart so that only this file of the layer compiles toml++.
#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "base/parse/toml_text.hpp"
#include "equations/formula/entry.hpp"
#include "equations/formula/limits.hpp"

namespace kamscan::formula {
namespace {

/// Moves the characters from `first` to `last` by `shift` code points. The text is valid UTF-8.
std::string shift_characters(std::string_view text, int first, int last, int shift) {
  std::string shifted;
  for (std::size_t at = 0; at < text.size(); at = next_character(text, at)) {
    const std::string_view character = text.substr(at, next_character(text, at) - at);
    const int code = code_point(character);
    shifted += code < first || code > last ? std::string(character) : utf8_of(code + shift);
  }
  return shifted;
}

// In toml++ 3.3 the test for a blank is undefined for some characters, the Greek letters among them, and a
// valid file reaches it after a continued line. So the parser sees them in a private-use plane.
constexpr int private_plane = 0xF0000;

std::string disguised(std::string_view text) {
  const std::string shifted = shift_characters(text, 0xA0, 0xFFFF, private_plane);
  // So it sees the backslash of Mathematica's \[Theta], which is no escape of TOML.
  std::string hidden;
  for (std::size_t at = 0; at < shifted.size();) {
    const std::string_view next = std::string_view(shifted).substr(at, shifted[at] == '\\' ? 2 : 1);
    hidden += next == "\\[" ? utf8_of(private_plane + '\\') + '[' : std::string(next);
    at += next.size();
  }
  return hidden;
}

std::string undisguised(std::string_view text) {
  return shift_characters(text, private_plane + '\\', private_plane + 0xFFFF, -private_plane);
}

std::string_view syntax_advice(const std::string& cause) {
  if (cause.find("redefine") != std::string::npos) return "";
  if (cause.find("escape sequence") != std::string::npos || cause.find("control char") != std::string::npos)
    return R"( (a formula over several lines stands in triple quotes, """; LaTeX is not read))";
  if (cause.find("string") != std::string::npos) return "";
  return R"( (a line has the form name = "formula", with the quotes))";
}

Position start_of(const toml::source_region& region) { return {region.begin.line, region.begin.column}; }

}  // namespace

struct EntryBuilder {
  std::shared_ptr<const Source> source;

  Entry operator()(const toml::node& node, std::string_view key, Position key_position) const {
    if (key.size() > limits::name_bytes) {
      source->fail(source->offset_of(key_position),
                   fmt::format("this key is longer than {} bytes", limits::name_bytes));
    }
    Entry entry;
    entry.source_ = source;
    entry.key_ = key;
    entry.key_position_ = key_position;
    entry.position_ = start_of(node.source());
    if (const toml::table* table = node.as_table()) {
      entry.type_ = Entry::Type::table;
      for (const auto& [name, value] : *table) {
        entry.children_.push_back(
            (*this)(value, plain_name(undisguised(name.str())), start_of(name.source())));
      }
      std::sort(entry.children_.begin(), entry.children_.end(),
                [](const Entry& a, const Entry& b) { return a.key_position_ < b.key_position_; });
    } else if (const toml::array* list = node.as_array()) {
      entry.type_ = Entry::Type::list;
      for (const toml::node& item : *list) entry.children_.push_back((*this)(item, key, key_position));
    } else if (const auto* text = node.as_string()) {
      entry.type_ = Entry::Type::text;
      entry.text_ = plain_name(undisguised(text->get()));
    } else if (node.is_number()) {
      entry.type_ = Entry::Type::number;
      entry.number_ =
          node.is_integer() ? static_cast<double>(node.as_integer()->get()) : node.as_floating_point()->get();
    }
    return entry;
  }
};

Entry Entry::parse(const std::shared_ptr<const Source>& source) {
  if (const auto hazard = find_toml_hazard(source->text)) source->fail(hazard->offset, hazard->message);
  try {
    return EntryBuilder{source}(toml::parse(disguised(source->text)), {}, {});
  } catch (const toml::parse_error& error) {
    const std::string cause = undisguised(error.description());
    source->fail(source->offset_of(start_of(error.source())),
                 fmt::format("not valid TOML: {}{}", cause, syntax_advice(cause)));
  }
}

}  // namespace kamscan::formula
