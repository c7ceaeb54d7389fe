#include "c_api/replies.hpp"

#include <algorithm>
#include <cstring>

namespace coffret::c_api {

void check_summary(const coffret_summary* summary) {
  if (summary != nullptr) {
    stated_size(summary, "coffret_summary");
  }
}

void fill_summary(coffret_summary* summary, coffret_summary values) {
  if (summary != nullptr) {
    values.struct_size = summary->struct_size;
    std::memset(summary, 0, values.struct_size);
    std::memcpy(summary, &values, std::min<std::size_t>(values.struct_size, sizeof values));
  }
}

}  // namespace coffret::c_api
