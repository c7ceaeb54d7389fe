#include "base/glob_index.hpp"

#include "base/composed_form.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <unordered_map>

namespace coffret {

GlobIndex::GlobIndex(const std::vector<Glob>& globs) {
  std::unordered_map<std::string, std::size_t> uses;
  for (const Glob& glob : globs) {
    for (const std::string& text : glob.literals()) {
      uses[text] += 1;
    }
  }

  const auto is_more_telling = [&uses](const std::string& left, const std::string& right) {
    return std::pair{uses.at(left), right.size()} < std::pair{uses.at(right), left.size()};
  };
  std::map<std::string, std::vector<std::size_t>> by_text;
  for (std::size_t position = 0; position < globs.size(); ++position) {
    const std::vector<std::string> texts = globs[position].literals();
    (texts.empty() ? without_text_ : by_text[std::ranges::min(texts, is_more_telling)]).push_back(position);
  }

  for (auto& [text, positions] : by_text) {
    first_bytes_.set(static_cast<unsigned char>(text.front()));
    buckets_.push_back({text, std::move(positions)});
  }
}

void GlobIndex::for_each_candidate(const std::string& path, const std::function<bool(std::size_t)>& visit) {
  const auto visit_all = [&visit](std::vector<std::size_t>& globs) {
    std::erase_if(globs, [&visit](std::size_t position) { return !visit(position); });
  };
  visit_all(without_text_);

  const std::string composed = buckets_.empty() ? "" : composed_form(path);
  for (std::size_t start = 0; start < composed.size(); ++start) {
    if (!first_bytes_[static_cast<unsigned char>(composed[start])]) {
      continue;
    }

    // These are longer than `depth`, and agree with the path so far.
    std::span<Bucket> left = buckets_;
    for (std::size_t depth = 0; !left.empty() && start + depth < composed.size(); ++depth) {
      const auto byte_of = [depth](const Bucket& bucket) { return static_cast<unsigned char>(bucket.text[depth]); };
      const auto byte = static_cast<unsigned char>(composed[start + depth]);
      const auto first = std::ranges::lower_bound(left, byte, {}, byte_of);
      left = {first, std::ranges::upper_bound(first, left.end(), byte, {}, byte_of)};

      if (!left.empty() && left.front().text.size() == depth + 1) {
        visit_all(left.front().globs);
        left = left.subspan(1);
      }
    }
  }
}

}  // namespace coffret
