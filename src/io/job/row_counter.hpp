#pragma once

#include <cstddef>
#include <string_view>

namespace kamscan {

/// Counts the rows of a table while its bytes go by, without keeping or decoding them. It may find too few.
class RowCounter {
 public:
  void add(std::string_view bytes);
  [[nodiscard]] std::size_t rows() const { return rows_; }

 private:
  void end_line();

  std::size_t rows_ = 0;
  std::size_t lines_ = 0;
  bool is_blank_ = true;
  bool in_word_ = false;
  bool is_comment_ = false;
  bool has_number_ = false;
};

}  // namespace kamscan
