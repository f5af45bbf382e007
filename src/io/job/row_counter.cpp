#include "io/job/row_counter.hpp"

#include "io/job/table_header.hpp"

namespace kamscan {

void RowCounter::add(std::string_view bytes) {
  for (const char letter : bytes) {
    if (letter == '\n' || letter == '\r') {
      end_line();
    } else if (has_number_ || is_comment_ || letter == '\0') {  // UTF-16 has a zero beside each ASCII letter
      continue;
    } else if (letter >= '0' && letter <= '9') {
      has_number_ = !in_word_;
      rows_ += has_number_ ? 1 : 0;
      is_blank_ = false;
    } else {
      is_comment_ = letter == '#' || letter == '%' || letter == '!' || letter == '/';
      in_word_ = letter != ' ' && letter != '\t' && letter != ',' && letter != ';' && letter != '"' &&
                 letter != '-' && letter != '+' && letter != '.';
      is_blank_ = is_blank_ && !in_word_;
    }
  }
}

void RowCounter::end_line() {
  // This may be the header, and then the numbers so far were in titles.
  if (!is_blank_ && !has_number_ && lines_ < longest_preamble) rows_ = 0;
  lines_ += is_blank_ ? 0 : 1;
  is_blank_ = true;
  in_word_ = is_comment_ = has_number_ = false;
}

}  // namespace kamscan
