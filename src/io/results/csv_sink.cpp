#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <optional>

#include "base/parse/number.hpp"
#include "base/parse/suggest.hpp"
#include "base/text.hpp"
#include "io/results/layout.hpp"
#include "io/results/pending_file.hpp"
#include "io/results/sinks.hpp"
#include "kamscan/error.hpp"

namespace kamscan {
namespace {

template <class Number>
void append_number(std::string& line, Number number) {
  std::array<char, 32> digits;
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr;
  line.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

/// Text stays text: it is quoted if it holds a separator, and disarmed if a spreadsheet would evaluate it.
void append_text(std::string& line, std::string_view text) {
  const bool formula = text.find_first_of("=+-@") == 0 && !read_number(text);
  if (!formula && text.find_first_of(",\"\r\n") == std::string_view::npos) {
    line += text;
    return;
  }
  line += formula ? "\"'" : "\"";
  for (const char letter : text) line.append(letter == '"' ? 2 : 1, letter);
  line += '"';
}

void append_cell(std::string& line, const Column& column, double cell) {
  if (column.type == ColumnType::label) {
    append_text(line, label_of(column, cell));
  } else if (std::isnan(cell)) {
    line += "nan";
  } else if (column.type == ColumnType::integer && holds_code(column, cell)) {
    append_number(line, static_cast<std::int64_t>(cell));
  } else {
    append_number(line, cell);
  }
  line += ',';
}

class CsvSink final : public Sink {
 public:
  CsvSink(const std::filesystem::path& path, std::string table, bool overwrite,
          std::vector<std::string> columns)
      : wanted_(std::move(table)), columns_(std::move(columns)) {
    if (!path.empty() && path != "-") file_.emplace(path, overwrite);
  }

  void begin(const GridLayout& grid, const std::vector<TableLayout>& tables) override {
    table_ = tables[find_table(tables, wanted_)];
    grid_ = grid;
    std::vector<std::string> names;
    if (table_.shape == TableShape::series) names = {"orbit", "n"};
    if (table_.shape == TableShape::grid) {
      for (const Input& input : inputs_of(grid_)) {
        inputs_.push_back({input, std::string::npos, {}});
        names.push_back(input_name(input.coordinate->column.name, table_));
      }
    }
    for (const Column& column : table_.columns) names.push_back(column.name);
    for (const std::string& typed : columns_) {
      const std::optional<std::string> name = match_name(typed, names);
      if (!name)
        throw InputError(fmt::format("unknown column {}. {}", in_quotes(typed), did_you_mean(typed, names)));
      chosen_.push_back(static_cast<std::size_t>(std::ranges::find(names, *name) - names.begin()));
    }
    // A cell takes two bytes at the least. How many rows of a series will be kept is not known.
    if (file_ && table_.shape == TableShape::grid) {
      file_->require_space(
          2.0 * static_cast<double>((chosen_.empty() ? names.size() : chosen_.size()) * point_count(grid_)));
    }
    // The header waits for the first rows, so that a job that is refused prints nothing.
    for (const std::string& name : names) {
      append_text(buffer_, name);
      buffer_ += ',';
    }
    end_line();
  }

  void write(const std::string& table, const Rows& rows) override {
    if (table != table_.name) return;
    constexpr std::size_t buffer_size = 1 << 16;
    const std::size_t count = checked_rows(grid_, table_, rows, written_);
    for (std::size_t row = 0; row < count; ++row, ++written_) {
      if (table_.shape == TableShape::series) {
        if (std::all_of(rows.begin(), rows.end(), [&](const auto& cells) { return std::isnan(cells[row]); }))
          continue;
        append_place();
      }
      append_inputs();
      for (std::size_t i = 0; i < rows.size(); ++i) append_cell(buffer_, table_.columns[i], rows[i][row]);
      end_line();
      if (buffer_.size() >= buffer_size) flush();
    }
    if (!file_) flush();
  }

  void annotate(const std::string& /*name*/, const std::string& /*text*/) override {}

  void finish() override {
    check_complete(grid_, table_, written_);
    flush();
    if (file_) file_->commit();
  }

 private:
  /// An input with the text of its last value, since all but the fastest seldom change.
  struct InputText {
    Input input;
    std::size_t index;
    std::string text;
  };

  void append_inputs() {
    for (auto& [input, index, text] : inputs_) {
      if (const std::size_t now = input.index(written_); now != index) {
        index = now;
        text.clear();
        append_cell(text, input.coordinate->column, input.coordinate->values[index]);
      }
      buffer_ += text;
    }
  }

  void append_place() {
    for (const std::size_t number : {written_ / table_.length, written_ % table_.length + 1}) {
      append_number(buffer_, number);
      buffer_ += ',';
    }
  }

  void end_line() {
    if (!chosen_.empty()) keep_chosen_cells();
    if (!buffer_.empty()) buffer_.back() = '\n';
    line_start_ = buffer_.size();
  }

  void keep_chosen_cells() {
    std::vector<std::string> cells(1);
    bool quoted = false;
    for (const char letter : std::string_view(buffer_).substr(line_start_)) {
      cells.back() += letter;
      quoted = quoted != (letter == '"');
      if (letter == ',' && !quoted) cells.emplace_back();
    }
    buffer_.resize(line_start_);
    for (const std::size_t place : chosen_) buffer_ += cells[place];
  }

  void flush() {
    const int descriptor = file_ ? file_->descriptor() : STDOUT_FILENO;
    // On a shared terminal, the rows take the line of the progress bar.
    if (!file_ && isatty(STDOUT_FILENO) != 0 && isatty(STDERR_FILENO) != 0) std::fputs("\r\033[K", stderr);
    for (std::string_view rest = buffer_; !rest.empty();) {
      const ssize_t count = ::write(descriptor, rest.data(), rest.size());
      if (count >= 0) {
        rest.remove_prefix(static_cast<std::size_t>(count));
      } else if (errno == EAGAIN) {
        pollfd ready{descriptor, POLLOUT, 0};
        poll(&ready, 1, -1);
      } else if (errno == EPIPE) {
        throw ClosedPipe();
      } else if (errno != EINTR) {
        const char* cause = std::strerror(errno);
        throw Failure(
            fmt::format("cannot write {}: {}", file_ ? file_->path().string() : "standard output", cause));
      }
    }
    buffer_.clear();
    line_start_ = 0;
  }

  std::string wanted_;
  std::vector<std::string> columns_;
  /// The places of `columns_` among all cells of a line.
  std::vector<std::size_t> chosen_;
  std::optional<PendingFile> file_;
  GridLayout grid_;
  TableLayout table_;
  std::vector<InputText> inputs_;
  std::string buffer_;
  std::size_t line_start_ = 0;
  std::size_t written_ = 0;
};

}  // namespace

std::unique_ptr<Sink> csv_sink(const std::filesystem::path& path, const std::string& table, bool overwrite,
                               std::vector<std::string> columns) {
  return std::make_unique<CsvSink>(path, table, overwrite, std::move(columns));
}

}  // namespace kamscan
