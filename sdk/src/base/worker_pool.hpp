// WorkerPool is the SDK's thread pool. Each job that works in parallel has its own.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace coffret {

/// Runs tasks in the order of their submission. Each task is told which worker runs it, from 0 to
/// `size() - 1`, so that it can use that worker's state without a lock.
///
/// Threads start as tasks need them. By default a pool of one runs them on the spot, as does a pool that the
/// system grants no thread.
/// Destroying the pool drops the tasks that wait and joins those that run: declare it after all that they use.
class WorkerPool {
 public:
  /// Where a pool of one runs its tasks.
  enum class LoneWorker { is_caller, has_own_thread };

  /// 0 means one thread for each core that the process may use. `name`, a literal of up to 15 bytes, is what `top` and
  /// profilers call the threads.
  WorkerPool(unsigned threads, const char* name, LoneWorker lone_worker = LoneWorker::is_caller);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool();

  static unsigned size_for(unsigned threads);

  unsigned size() const { return size_; }

  template <class Task>
  auto submit(Task task) {
    // The queue owns the task, and the future does not. So the task, with all that it holds, ends before its result is
    // ready or, if it never runs, with the pool.
    const auto queued = std::make_shared<Task>(std::move(task));
    auto run_once = [held = queued.get()](unsigned worker) { return Task{std::move(*held)}(worker); };
    auto packaged = std::make_shared<std::packaged_task<decltype(run_once(0))(unsigned)>>(run_once);
    auto result = packaged->get_future();
    enqueue([queued, packaged](unsigned worker) { (*packaged)(worker); });
    return result;
  }

  /// Calls `action` with each number below `count`, on the workers, and waits for all. Throws the first failure.
  void run_each(std::size_t count, const std::function<void(std::size_t)>& action);

 private:
  void enqueue(std::function<void(unsigned)> task);
  void start_thread();
  void work(unsigned worker);

  unsigned size_;
  bool starts_threads_;
  const char* name_;
  std::mutex mutex_;
  std::condition_variable has_work_;
  std::deque<std::function<void(unsigned)>> waiting_;
  unsigned idle_threads_ = 0;
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

template <class Future>
bool is_ready(const Future& future) {
  return future.wait_for(std::chrono::seconds{0}) == std::future_status::ready;
}

}  // namespace coffret
