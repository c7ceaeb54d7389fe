#include "base/worker_pool.hpp"

#include "base/assert.hpp"
#include "os/process.hpp"

#include <algorithm>
#include <atomic>
#include <string_view>
#include <system_error>

namespace coffret {
namespace {

constexpr unsigned max_threads = 256;

}  // namespace

unsigned WorkerPool::size_for(unsigned threads) {
  return std::clamp(threads == 0 ? os::usable_cores() : threads, 1U, max_threads);
}

WorkerPool::WorkerPool(unsigned threads, const char* name, LoneWorker lone_worker)
    : size_{size_for(threads)}, starts_threads_{size_ > 1 || lone_worker == LoneWorker::has_own_thread}, name_{name} {
  COFFRET_ASSERT(std::string_view{name}.size() <= 15);
}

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

void WorkerPool::run_each(std::size_t count, const std::function<void(std::size_t)>& action) {
  std::atomic<std::size_t> next{0};
  std::vector<std::future<void>> tasks;
  tasks.reserve(size_);

  std::exception_ptr failure;
  try {
    while (tasks.size() < std::min<std::size_t>(size_, count)) {
      tasks.push_back(submit([&](unsigned) {
        for (std::size_t number = next++; number < count; number = next++) {
          action(number);
        }
      }));
    }
  } catch (...) {
    failure = std::current_exception();
  }

  std::ranges::for_each(tasks, &std::future<void>::wait);
  if (failure) {
    std::rethrow_exception(failure);
  }
  std::ranges::for_each(tasks, &std::future<void>::get);
}

void WorkerPool::enqueue(std::function<void(unsigned)> task) {
  std::unique_lock lock{mutex_};
  if (starts_threads_ && threads_.size() < size_ && waiting_.size() >= idle_threads_) {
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
  os::name_this_thread(name_);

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
