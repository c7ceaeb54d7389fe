#include "lzw/explanation.hpp"

#include "lzw/block_encoder.hpp"
#include "lzw/code_packing.hpp"
#include "lzw/dialect.hpp"
#include "lzw/listing.hpp"
#include "lzw/segment.hpp"
#include "lzw/stream_encoder.hpp"
#include "lzw/take_front.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

namespace coffret::lzw {
namespace {

constexpr std::size_t phrase_column_width = 12;

/// Follows the encoder's codes through its input. For that it needs only the length of each phrase.
class Trace {
 public:
  explicit Trace(plugin::Input input) : input_{input}, rest_{input} {}

  /// The dictionary is null unless it primes this table.
  void start_table(CodeRange range, const Dictionary* dictionary) {
    list_last_step();
    lengths_.assign(range.first_new, 1);
    for (std::uint32_t code = byte_codes; dictionary != nullptr && code < range.first_new; ++code) {
      lengths_[code] = dictionary->presets().spelling(static_cast<Code>(code)).size();
    }
    is_table_counted_ = false;
  }

  void add_phrase(Code code, unsigned bits) {
    list_last_step(true);
    last_step_ = Step{offset(), code, bits};
    rest_ = rest_.subspan(lengths_[code]);
    lengths_.push_back(lengths_[code] + 1);

    ++phrase_count_;
    table_count_ += std::exchange(is_table_counted_, true) ? 0 : 1;
  }

  void add_control(Code code, unsigned bits, std::string_view name) {
    list_last_step();
    listing_.add_remark({offset(), code, bits}, name);
  }

  void add_remark(const std::string& remark) {
    list_last_step();
    listing_.add_remark({offset()}, remark);
  }

  void add_stored(std::size_t bytes) {
    add_remark("(" + counted(bytes, "byte") + " stored, as codes would save nothing)");
    take_front(rest_, bytes);
    stored_bytes_ += bytes;
  }

  std::string text(std::size_t output_bytes) {
    list_last_step();
    return listing_.text() + counted(phrase_count_, "phrase") + " from " + counted(table_count_, "table") +
           (stored_bytes_ > 0 ? ", and " + counted(stored_bytes_, "stored byte") : "") + ": " +
           counted(input_.size(), "byte") + " in, " + counted(output_bytes, "byte") + " out.\n";
  }

 private:
  struct Step {
    std::size_t offset;
    Code code;
    unsigned bits;
  };

  std::size_t offset() const { return input_.size() - rest_.size(); }

  /// A step's row waits for what follows it: it adds an entry only if another phrase from the same table does.
  /// A table has room for at least 256 new entries, so none is full within the rows that are shown.
  void list_last_step(bool is_followed = false) {
    const std::optional<Step> step = std::exchange(last_step_, std::nullopt);
    if (!step) {
      return;
    }

    const std::size_t phrase_bytes = lengths_[step->code];
    const std::size_t new_code = lengths_.size() - 1;
    std::string row = listing_.quoted(input_.subspan(step->offset, phrase_bytes));

    if (is_followed) {
      row.resize(std::max(row.size(), phrase_column_width), ' ');
      row += "  " + std::to_string(new_code) + " = " + listing_.quoted(input_.subspan(step->offset, phrase_bytes + 1));
    }
    listing_.add_remark({step->offset, step->code, step->bits}, row);
  }

  plugin::Input input_;
  plugin::Input rest_;
  Listing listing_{"offset", "code", "bits", "phrase        adds"};
  std::optional<Step> last_step_;
  std::vector<std::size_t> lengths_;  ///< by code
  bool is_table_counted_ = false;
  std::size_t phrase_count_ = 0;
  std::size_t table_count_ = 0;
  std::size_t stored_bytes_ = 0;
};

void trace_segment(Trace& trace, unsigned max_bits, const Dictionary* dictionary, plugin::Input payload) {
  const CodeRange range{dictionary != nullptr ? dictionary->presets().count() : byte_codes, max_bits};
  trace.start_table(range, dictionary);
  trace.add_remark(std::string{"(a fresh table of the bytes"} + (dictionary != nullptr ? " and the dictionary" : "") +
                   "; new codes from " + std::to_string(range.first_new) + ")");

  CodeReader reader{range, payload};
  std::array<Code, 1> code{};
  for (std::size_t position = 0; !reader.read(code).empty(); ++position) {
    trace.add_phrase(code.front(), range.bits_at(position));
  }
}

std::string explain_block(const EncoderOptions& options, const Dictionary* dictionary, plugin::Input input) {
  std::vector<std::uint8_t> block(BlockEncoder::bound(input.size()));
  block.resize(BlockEncoder{options, dictionary}.encode(input, block));

  Trace trace{input};
  for (plugin::Input rest = block; !rest.empty();) {
    const SegmentHeader header = SegmentHeader::read(rest);
    const plugin::Input payload =
        take_front(rest, header.size_bytes() + header.payload_bytes).last(header.payload_bytes);

    if (header.kind == SegmentKind::stored) {
      trace.add_stored(payload.size());
    } else {
      trace_segment(trace, header.max_bits, header.kind == SegmentKind::primed ? dictionary : nullptr, payload);
    }
  }

  return trace.text(block.size());
}

coffret_plugin_status count_bytes(void* total, const std::uint8_t* /*data*/, std::uint64_t size) {
  *static_cast<std::size_t*>(total) += size;
  return COFFRET_PLUGIN_OK;
}

std::string explain_stream(const EncoderOptions& options, plugin::Input input) {
  const Dialect dialect = Dialect::for_writing(options);
  Trace trace{input};
  trace.start_table(dialect.range, nullptr);

  const auto observe = [&](std::span<const Code> codes, unsigned bits) {
    for (const Code code : codes) {
      if (code == dialect.clear_code) {
        trace.add_control(code, bits, "(clear)");
        trace.start_table(dialect.range, nullptr);
      } else if (code == dialect.end_code) {
        trace.add_control(code, bits, "(end)");
      } else {
        trace.add_phrase(code, bits);
      }
    }
  };

  std::size_t output_bytes = 0;
  const coffret_plugin_sink counter{sizeof(coffret_plugin_sink), &output_bytes, count_bytes};
  StreamEncoder encoder{options, observe};
  encoder.write(input, plugin::Sink{counter});
  encoder.finish(plugin::Sink{counter});
  return trace.text(output_bytes);
}

}  // namespace

std::string explain_encoding(const EncoderOptions& options, const Dictionary* dictionary, plugin::Input input) {
  return options.format == Format::block ? explain_block(options, dictionary, input) : explain_stream(options, input);
}

}  // namespace coffret::lzw
