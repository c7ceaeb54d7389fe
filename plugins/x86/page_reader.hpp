#pragma once

#include <coffret/plugin.hpp>

#include "x86/kernels.hpp"

#include <algorithm>

namespace coffret::x86 {

/// Cuts pages that a kernel may read past. Near the end of the bytes, the page is a padded copy.
class PageReader {
 public:
  /// The page is valid until the next call.
  Page first_page(plugin::Input bytes, Mode mode) {
    Page page{bytes.data(), std::min(bytes.size(), page_bytes), bytes.size(), mode};

    if (bytes.size() < padded_.size()) {
      std::ranges::copy(bytes, padded_.begin());
      std::fill_n(&padded_[bytes.size()], std::min(overrun_bytes, padded_.size() - bytes.size()), 0);
      page.bytes = padded_.data();
    }
    return page;
  }

 private:
  std::array<std::uint8_t, page_bytes + overrun_bytes> padded_{};
};

}  // namespace coffret::x86
