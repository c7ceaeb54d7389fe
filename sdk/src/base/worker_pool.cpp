#include "base/worker_pool.hpp"

#include "base/cpu_quota.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <system_error>

namespace coffret {
namespace {

constexpr unsigned max_threads = 256;

unsigned usable_cores() {
  // Read once, since the parts of one job must agree on the count.
  static const unsigned quota = cpu_quota_cores().value_or(max_threads);

  cpu_set_t cores;
  const bool has_mask = sched_getaffinity(0, sizeof cores, &cores) == 0;
  return std::min<unsigned>(quota, has_mask ? CPU_COUNT(&cores) : std::thread::hardware_concurrency());
}

}  // namespace

unsigned WorkerPool::size_for(unsigned threads) {
  return std::clamp(threads == 0 ? usable_cores() : threads, 1U, max_threads);
}

WorkerPool::WorkerPool(unsigned threads, const char* name) : size_{size_for(threads)}, name_{name} {}

WorkerPool::~WorkerPool() {
  {
    const std::scoped_lock lock{mutex_};
    stopping_ = true;
  }
  has_work_.notify_all();

  for (std::thread& thread : threads_) {
    thread.join();
  }
}

void WorkerPool::enqueue(std::function<void(unsigned)> task) {
  std::unique_lock lock{mutex_};
  if (size_ > 1 && threads_.size() < size_ && waiting_.size() >= idle_threads_) {
    start_thread();
  }

  if (threads_.empty()) {
    lock.unlock();
    task(0);
    return;
  }

  waiting_.push_back(std::move(task));
  lock.unlock();
  has_work_.notify_one();
}

void WorkerPool::start_thread() {
  try {
    threads_.emplace_back(&WorkerPool::work, this, static_cast<unsigned>(threads_.size()));
  } catch (const std::system_error&) {
    // The job goes on with the threads that it has.
  }
}

void WorkerPool::work(unsigned worker) {
  pthread_setname_np(pthread_self(), name_);

  while (true) {
    std::unique_lock lock{mutex_};
    ++idle_threads_;
    has_work_.wait(lock, [this] { return stopping_ || !waiting_.empty(); });
    --idle_threads_;
    if (stopping_) {
      return;
    }

    const std::function<void(unsigned)> task = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    task(worker);
  }
}

}  // namespace coffret
