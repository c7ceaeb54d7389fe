// The caller's sources and sinks, as the classes that the SDK expects.
#pragma once

#include <coffret/coffret.h>
#include <coffret/io.hpp>

namespace coffret::c_api {

class CallbackSource final : public Source {
 public:
  explicit CallbackSource(const coffret_source* table);

  std::size_t read(ByteSpan buffer) override;
  std::uint64_t skip_hole() override;

 private:
  coffret_source table_;
};

class CallbackStorage final : public RandomAccessSource {
 public:
  explicit CallbackStorage(const coffret_storage* table);

  std::uint64_t size() const override { return table_.size; }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  coffret_storage table_;
};

class CallbackSink final : public Sink {
 public:
  explicit CallbackSink(const coffret_sink* table);

  void write(ByteView bytes) override;
  void finish() override;
  void sync() override;
  bool can_read_back() const override { return table_.read_back != nullptr; }
  void read_back(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  coffret_sink table_;
};

}  // namespace coffret::c_api
