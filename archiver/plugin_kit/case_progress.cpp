#include "plugin_kit/case_progress.hpp"

#include "os/isolation.hpp"

#include <algorithm>
#include <array>
#include <new>

namespace coffret::cli {

struct CaseProgress::Shared {
  std::uint64_t seed = 0;
  std::array<char, 512> step{};
};

CaseProgress::CaseProgress()
    : pages_{sizeof(Shared), os::Pages::Sharing::shared}, shared_{new (pages_.bytes().data()) Shared} {}

void CaseProgress::start_case(std::uint64_t seed, unsigned limit_seconds) {
  shared_->seed = seed;
  os::restart_time_limit(limit_seconds);
}

void CaseProgress::note(std::string_view step) {
  const std::scoped_lock lock{mutex_};
  shared_->step.at(step.copy(shared_->step.data(), shared_->step.size() - 1)) = '\0';
}

std::uint64_t CaseProgress::seed() const {
  return shared_->seed;
}

std::string CaseProgress::step() const {
  return {shared_->step.begin(), std::ranges::find(shared_->step, '\0')};
}

}  // namespace coffret::cli
