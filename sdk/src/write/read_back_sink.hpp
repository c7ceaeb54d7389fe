// A sink that keeps a copy of all that it forwards, so that a writer can read back even from a pipe. How far back
// chunks are shared, and so the archive's bytes, then do not depend on the kind of output.
#pragma once

#include <coffret/io.hpp>

#include "io/temporary_file.hpp"

namespace coffret::write {

class ReadBackSink final : public Sink {
 public:
  /// `output` outlives it.
  explicit ReadBackSink(Sink& output) : output_{output} {}

  void write(ByteView bytes) override {
    copy_.append(bytes);
    output_.write(bytes);
  }

  void finish() override { output_.finish(); }
  int descriptor() const override { return output_.descriptor(); }
  void sync() override { output_.sync(); }

  bool can_read_back() const override { return true; }
  void read_back(std::uint64_t offset, ByteSpan buffer) const override { copy_.read_at(offset, buffer); }

 private:
  Sink& output_;
  io::Spool copy_;
};

}  // namespace coffret::write
