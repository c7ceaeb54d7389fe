#include "filter/framed.hpp"

#include "base/error_context.hpp"
#include "codec/payload_decoder.hpp"
#include "codec/payload_encoder.hpp"
#include "format/checksum.hpp"
#include "format/stream.hpp"
#include "io/file_source.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace coffret::filter {
namespace {

using format::StreamBlockHead;
using format::StreamHeader;

std::uint64_t checksum_of(const Dictionary& dictionary) {
  return format::checksum(dictionary.serialize());
}

StreamHeader header_for(const codec::CodingPlan& plan) {
  StreamHeader header;
  for (const codec::PlannedCodec& step : plan.codecs) {
    header.codecs.push_back({step.codec.id(), step.codec.revision(), std::string{step.codec.name()}});
    if (step.options.dictionary) {
      header.dictionary_checksum = checksum_of(*step.options.dictionary);
    }
  }
  return header;
}

void read_exactly(Source& input, ByteSpan buffer) {
  if (io::read_fully(input, buffer) < buffer.size()) {
    format::fail_damaged("the stream is truncated");
  }
}

/// Decodes one stream, whose header has been read.
class FramedDecoder {
 public:
  FramedDecoder(Source& input, Bytes header_bytes, const FilterOptions& options)
      : input_{input},
        options_{options},
        header_{StreamHeader::read(header_bytes)},
        previous_{std::move(header_bytes)},
        codecs_{options.codecs},
        decoder_{codecs_} {
    codecs_.allow_large_blocks(false);
    for (const format::CodecRecord& record : header_.codecs) {
      codecs_.add_name(record);
    }
  }

  void check_codecs(const std::vector<codec::PlannedCodec>& named) const {
    std::vector<std::string_view> names;
    for (const format::CodecRecord& record : header_.codecs) {
      names.push_back(record.name);
    }

    for (const codec::PlannedCodec& step : named) {
      if (std::none_of(header_.codecs.begin(), header_.codecs.end(),
                       [&](const auto& each) { return each.id == step.codec.id(); })) {
        throw Error{
            ErrorCode::invalid_argument,
            fmt::format("the stream is coded with {}, not with {}",
                        names.empty() ? "no codec" : fmt::to_string(fmt::join(names, ", ")), step.codec.name())};
      }
    }
  }

  void take_dictionary() {
    if (!header_.dictionary_checksum) {
      return;
    }
    if (!options_.dictionary || checksum_of(*options_.dictionary) != *header_.dictionary_checksum) {
      throw Error{ErrorCode::unsupported,
                  fmt::format("the stream was encoded with {} dictionary", options_.dictionary ? "another" : "a"),
                  {Remedy::give_dictionary}};
    }
    codecs_.add_dictionary(codec::first_dictionary_number, *options_.dictionary);
  }

  void decode_blocks(const std::function<void(const format::Frame&, ByteView)>& consume) {
    format::Frame frame{{.type = format::FrameType::block}};
    Buffer room;

    for (bool is_last = false; !is_last; ++frame.header.number) {
      with_context(frame.header.describe(), [&] { is_last = read_block(frame); });
      consume(frame, decoder_.decode(frame, room));
    }
  }

  /// The installed codecs of a block, with their default options.
  std::vector<codec::PlannedCodec> chain_of(const format::Frame& frame) const {
    format::ByteReader in{frame.payload.view()};
    std::vector<codec::PlannedCodec> chain;
    for (const format::CodingStep& step : format::Recipe::read(in).steps) {
      chain.push_back({options_.codecs.find(step.codec_id, "").value(),
                       {.dictionary = step.dictionary != 0 ? options_.dictionary : std::nullopt}});
    }
    return chain;
  }

 private:
  bool read_block(format::Frame& frame) {
    Bytes head_bytes(StreamBlockHead::size_bytes);
    read_exactly(input_, head_bytes);
    const StreamBlockHead head = StreamBlockHead::read(head_bytes, previous_);
    previous_ = std::move(head_bytes);

    read_exactly(input_, frame.payload.reset(head.stored_bytes));
    if (format::checksum(frame.payload.view()) != head.payload_checksum) {
      format::fail_damaged("it is damaged: its checksum does not match");
    }

    frame.header.decoded_bytes = head.decoded_bytes;
    return head.is_last;
  }

  Source& input_;
  const FilterOptions& options_;
  StreamHeader header_;
  Bytes previous_;
  codec::ArchiveCodecs codecs_;
  codec::PayloadDecoder decoder_;
};

/// Empty if the input has ended, and need not hold a stream.
Bytes read_header(Source& input, bool is_first) {
  Bytes header(StreamHeader::lead_bytes);
  header.resize(io::read_fully(input, header));
  if (header.empty() && !is_first) {
    return {};
  }

  const std::size_t lead_bytes = header.size();
  try {
    header.resize(StreamHeader::size_from_lead(header));
  } catch (const Error&) {
    if (is_first) {
      throw;
    }
    format::fail_damaged("other bytes follow the end of the stream");
  }

  read_exactly(input, ByteSpan{header}.subspan(lead_bytes));
  return header;
}

}  // namespace

std::vector<codec::PlannedCodec> encode_framed(Source& input, Sink& output, const codec::CodingPlan& plan,
                                               Explanation& explanation) {
  plan.check_options();
  Bytes previous = header_for(plan).write();
  output.write(previous);

  codec::PayloadEncoder encoder{plan};
  std::vector<codec::PlannedCodec> explained = plan.codecs;
  Buffer room{block_bytes};

  for (bool is_first = true, is_last = false; !is_last; is_first = false) {
    const ByteView block = room.view().first(io::read_fully(input, room.span()));
    is_last = block.size() < block_bytes;
    explanation.observe(block);

    const codec::CodedPayload payload = encoder.encode(block);
    previous = StreamBlockHead{is_last, static_cast<std::uint32_t>(payload.bytes.size()), payload.decoded_bytes,
                               payload.checksum}
                   .write(previous);
    output.write(previous);
    output.write(payload.bytes);

    // A codec that was asked for is explained even if it did not pay.
    if (is_first && plan.is_automatic) {
      std::erase_if(explained, [&](const auto& step) {
        return payload.codecs.empty() || payload.codecs[0].id() != step.codec.id();
      });
    }
  }
  return explained;
}

std::vector<codec::PlannedCodec> decode_framed(Source& input, Sink& output,
                                               const std::vector<codec::PlannedCodec>& named,
                                               const FilterOptions& options, Explanation& explanation) {
  std::optional<std::vector<codec::PlannedCodec>> explained;
  if (!named.empty() || !options.on_explanation) {
    explained = named;
  }

  for (Bytes header = read_header(input, true); !header.empty(); header = read_header(input, false)) {
    FramedDecoder decoder{input, header, options};
    decoder.check_codecs(named);
    decoder.take_dictionary();

    decoder.decode_blocks([&](const format::Frame& frame, ByteView plain) {
      if (!explained) {
        explained = decoder.chain_of(frame);
      }
      explanation.observe(plain);
      output.write(plain);
    });
  }
  return *explained;
}

}  // namespace coffret::filter
