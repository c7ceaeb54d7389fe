#include "plugin_kit/case_progress.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <new>
#include <system_error>

namespace coffret::cli {
namespace {

volatile std::sig_atomic_t* timeout_flag = nullptr;

void end_overdue_case(int /*number*/) {
  *timeout_flag = 1;
  _exit(1);
}

}  // namespace

struct CaseProgress::Shared {
  std::uint64_t seed = 0;
  volatile std::sig_atomic_t has_timed_out = 0;
  std::array<char, 512> step{};
};

CaseProgress::CaseProgress() {
  void* page = mmap(nullptr, sizeof(Shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (page == MAP_FAILED) {
    throw std::system_error{errno, std::generic_category(), "cannot map shared memory"};
  }
  shared_ = new (page) Shared;
}

CaseProgress::~CaseProgress() {
  munmap(shared_, sizeof(Shared));
}

void CaseProgress::start_case(std::uint64_t seed, unsigned limit_seconds) {
  shared_->seed = seed;

  timeout_flag = &shared_->has_timed_out;
  std::signal(SIGALRM, end_overdue_case);
  alarm(limit_seconds);
}

void CaseProgress::note(std::string_view step) {
  const std::scoped_lock lock{mutex_};
  shared_->step.at(step.copy(shared_->step.data(), shared_->step.size() - 1)) = '\0';
}

std::uint64_t CaseProgress::seed() const {
  return shared_->seed;
}

std::string CaseProgress::step() const {
  return {shared_->step.data(), strnlen(shared_->step.data(), shared_->step.size())};
}

bool CaseProgress::has_timed_out() const {
  return shared_->has_timed_out != 0;
}

}  // namespace coffret::cli
