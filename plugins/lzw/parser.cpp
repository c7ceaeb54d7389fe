#include "lzw/parser.hpp"

namespace coffret::lzw {

Parser::Parser(std::span<const Phrase> primed, unsigned max_bits, std::size_t max_phrase_bytes)
    : Parser{{byte_codes + static_cast<std::uint32_t>(primed.size()), max_bits}, max_phrase_bytes} {
  is_primed_ = !primed.empty();

  std::uint32_t code = byte_codes;
  for (const Phrase& phrase : primed) {
    table_.find_or_add(phrase.prefix, phrase.last_byte, code++);
  }
}

Parser::Parser(CodeRange range, std::size_t max_phrase_bytes)
    : range_{range}, max_phrase_bytes_{max_phrase_bytes}, table_{range.max_bits}, next_code_{range.first_new} {
  // A failed allocation must not leave a phrase in the table that `restart` does not know of.
  learnt_.reserve(range_.limit() - range_.first_new);
}

std::size_t Parser::feed(plugin::Input input, std::vector<Code>& codes) {
  std::size_t taken = 0;
  if (open_bytes_ == 0 && !input.empty()) {
    open_code_ = input[taken++];
    open_bytes_ = 1;
  }

  if (!is_full()) {
    return taken + feed_growing(input.subspan(taken), codes);
  }

  feed_full(input.subspan(taken), codes);
  return input.size();
}

void Parser::finish(std::vector<Code>& codes) const {
  if (open_bytes_ > 0) {
    codes.push_back(static_cast<Code>(open_code_));
  }
}

void Parser::restart() {
  // Wiping all slots is quicker than looking for so many.
  if (is_full() && !is_primed_) {
    table_.clear();
    learnt_.clear();
  }

  for (; !learnt_.empty(); learnt_.pop_back()) {
    table_.remove_newest(learnt_.back());
  }

  next_code_ = range_.first_new;
  open_bytes_ = 0;
}

std::size_t Parser::feed_growing(plugin::Input input, std::vector<Code>& codes) {
  const std::uint32_t limit = range_.limit();
  std::uint32_t code = open_code_;
  std::size_t phrase_bytes = open_bytes_;

  for (std::size_t position = 0; position < input.size(); ++position) {
    const std::uint8_t byte = input[position];

    // A phrase that would be too long still uses up its code: that way the decoder need not know the limit.
    if (phrase_bytes < max_phrase_bytes_) {
      const std::uint32_t longer = table_.find_or_add(code, byte, next_code_);
      if (longer != next_code_) {
        code = longer;
        ++phrase_bytes;
        continue;
      }
      learnt_.push_back({static_cast<Code>(code), byte});
    }

    codes.push_back(static_cast<Code>(code));
    if (++next_code_ == limit) {
      open_bytes_ = 0;
      return position;
    }

    code = byte;
    phrase_bytes = 1;
  }

  open_code_ = code;
  open_bytes_ = phrase_bytes;
  return input.size();
}

void Parser::feed_full(plugin::Input input, std::vector<Code>& codes) {
  std::uint32_t code = open_code_;
  std::size_t phrase_bytes = open_bytes_;

  for (const std::uint8_t byte : input) {
    const std::optional<Code> longer = table_.find(code, byte);

    if (longer && phrase_bytes < max_phrase_bytes_) {
      code = *longer;
      ++phrase_bytes;
    } else {
      codes.push_back(static_cast<Code>(code));
      code = byte;
      phrase_bytes = 1;
    }
  }

  open_code_ = code;
  open_bytes_ = phrase_bytes;
}

}  // namespace coffret::lzw
