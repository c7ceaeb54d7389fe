// Standard output as a sink that keeps binary data off a terminal, which would take it for commands.
#pragma once

#include <coffret/io.hpp>

#include <string>

namespace coffret::cli {

/// A terminal gets only UTF-8 text that it will not act on; anything else gets the bytes as they are.
class GuardedOutput final : public Sink {
 public:
  enum class IfBinary {
    refuse,
    drop,  ///< for when the user has asked for something else to look at
  };

  explicit GuardedOutput(IfBinary if_binary = IfBinary::refuse);

  void write(ByteView bytes) override;
  void finish() override;

 private:
  void reject();

  DescriptorSink output_;
  bool is_terminal_;
  IfBinary if_binary_;
  bool is_binary_ = false;
  std::string unfinished_character_;
};

}  // namespace coffret::cli
