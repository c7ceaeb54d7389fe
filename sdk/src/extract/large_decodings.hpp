// LargeDecodings has large blocks decoded ahead of the tasks that write their files. Each may take many seconds, so it
// also keeps the progress moving while the calling thread waits.
#pragma once

#include "base/work_estimate.hpp"
#include "base/worker_pool.hpp"
#include "blocks/block.hpp"
#include "extract/outcomes.hpp"

#include <list>

namespace coffret::extract {

/// For the thread that called the SDK.
class LargeDecodings {
 public:
  LargeDecodings(Outcomes& outcomes, const Reporter& reporter) : outcomes_{outcomes}, reporter_{reporter} {}

  /// Does nothing for a block that has been started.
  void start(const std::shared_ptr<blocks::Block>& block, WorkerPool& pool);

  template <class Future>
  void wait_for(const Future& future) {
    while (!running_.empty() && future.wait_for(WorkEstimate::tick) != std::future_status::ready) {
      reporter_.check_cancelled();
      report_progress();
    }
  }

 private:
  struct Decoding {
    std::weak_ptr<blocks::Block> block;
    std::shared_ptr<WorkEstimate> estimate;
    std::shared_future<void> end;
    std::uint64_t content_bytes;  // that it stands for
    std::uint64_t reported_bytes = 0;
  };

  void report_progress();

  Outcomes& outcomes_;
  const Reporter& reporter_;
  std::list<Decoding> running_;

  // Of the last block. Tasks share it, since they may outlive this object.
  std::shared_ptr<std::atomic<double>> seconds_per_byte_ = std::make_shared<std::atomic<double>>(2e-8);

  /// Stands in for a pool of one, which would keep the calling thread from reporting.
  WorkerPool stand_in_{2, "cft-decode"};
};

}  // namespace coffret::extract
