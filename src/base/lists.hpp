#pragma once

#include <vector>

namespace kamscan {

template <class Item>
void append(std::vector<Item>& list, const std::vector<Item>& more) {
  list.insert(list.end(), more.begin(), more.end());
}

template <class Item>
std::vector<Item> chained(std::vector<Item> first, const std::vector<Item>& second) {
  append(first, second);
  return first;
}

}  // namespace kamscan
