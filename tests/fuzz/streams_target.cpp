// The decoder of every stream format, and the parser of dictionary files. An input is a choice, a size of reads, and
// the data. The two choices after the formats are a dictionary file and a framed stream that lack their checksums.
#include <coffret/filter.hpp>

#include "format/byte_io.hpp"
#include "format/checksum.hpp"
#include "format/stream.hpp"
#include "fuzz/target.hpp"
#include "support/sample_data.hpp"

#include <optional>

namespace coffret::fuzz {
namespace {

const Dictionary& french() {
  static const Dictionary dictionary = Dictionary::named(codecs().get("huffman"), "french");
  return dictionary;
}

const std::vector<FilterOptions>& stream_formats() {
  static const std::vector<FilterOptions> formats = [] {
    std::vector<FilterOptions> all;
    for (const char* spec : {"rle+huffman", "lzw:format=compress", "lzw:format=compress,bits=10", "lzw:format=gif",
                             "lzw:format=gif,min-code-size=2", "lzw:format=gif,min-code-size=7", "lzw:format=tiff",
                             "huffman:format=bits", "huffman:format=packed"}) {
      all.push_back({.codec = spec, .codecs = codecs()});
    }

    for (const char* spec : {"huffman:format=bits", "huffman:format=packed", "huffman:format=armor"}) {
      all.push_back({.codec = spec, .dictionary = french(), .codecs = codecs()});
    }
    return all;
  }();
  return formats;
}

class SplitSource final : public Source {
 public:
  SplitSource(ByteView bytes, std::size_t read_bytes) : memory_{bytes}, read_bytes_{read_bytes} {}

  std::size_t read(ByteSpan buffer) override {
    return memory_.read(buffer.first(std::min(buffer.size(), read_bytes_)));
  }

 private:
  MemorySource memory_;
  std::size_t read_bytes_;
};

std::optional<Bytes> filtered(decltype(encode) filter, const FilterOptions& options, ByteView input,
                              std::size_t read_bytes) {
  SplitSource source{input, read_bytes};
  SmallSink sink;
  return accepts([&] { filter(source, sink, options); }) ? std::optional{sink.bytes} : std::nullopt;
}

/// With its checksum mended, so that the fields behind it are reached.
void load_dictionary_file(ByteView unsealed) {
  format::ByteWriter file;
  file.raw(unsealed);
  file.fixed(format::checksum(unsealed));
  accepts([&] { Dictionary::load(codecs(), file.view()); });
}

/// A framed stream with right checksums, from a header's body and then each block's flag, decoded size and payload.
Bytes sealed_stream(ByteView unsealed) {
  Fields fields{unsealed};
  const ByteView body = fields.sized();

  format::ByteWriter stream;
  stream.raw(ByteView{format::StreamHeader{}.write()}.first(format::StreamHeader::lead_bytes - 2));
  stream.fixed(static_cast<std::uint16_t>(body.size()));
  stream.raw(body);
  stream.fixed(static_cast<std::uint32_t>(format::checksum(stream.view())));

  for (Bytes previous{stream.view().begin(), stream.view().end()}; !fields.at_end();) {
    const bool is_last = fields.byte() % 2 == 1;
    const auto decoded_bytes = static_cast<std::uint32_t>(fields.number());
    const ByteView payload = fields.sized();

    const auto stored_bytes = static_cast<std::uint32_t>(payload.size());
    previous = format::StreamBlockHead{is_last, stored_bytes, decoded_bytes, format::checksum(payload)}.write(previous);
    stream.raw(previous);
    stream.raw(payload);
  }
  return stream.take();
}

/// The reverse, for a stream of one block, which is given twice.
Bytes unsealed_stream(ByteView stream, std::size_t decoded_bytes) {
  constexpr std::size_t lead_bytes = format::StreamHeader::lead_bytes;
  const std::size_t header_bytes = format::StreamHeader::size_from_lead(stream.first(lead_bytes));
  const ByteView payload = stream.subspan(header_bytes + format::StreamBlockHead::size_bytes);

  Seed seed = Seed{}.sized(stream.subspan(lead_bytes, header_bytes - lead_bytes - sizeof(std::uint32_t)));
  return seed.byte(0).number(decoded_bytes).sized(payload).byte(1).number(decoded_bytes).sized(payload).bytes;
}

void decode_sealed_stream(ByteView unsealed, std::size_t read_bytes) {
  const Bytes stream = sealed_stream(unsealed);
  filtered(decode, {.codecs = codecs()}, stream, read_bytes);
  filtered(decode, {.dictionary = french(), .on_explanation = [](std::string_view) {}, .codecs = codecs()}, stream,
           read_bytes);
}

void run_streams(ByteView input) {
  Fields fields{input};
  const std::size_t choice = fields.byte() % (stream_formats().size() + 2);
  const std::size_t read_bytes = 1 + fields.byte();
  const ByteView data = fields.rest();
  if (choice == stream_formats().size()) {
    load_dictionary_file(data);
    return;
  }
  if (choice > stream_formats().size()) {
    decode_sealed_stream(data, read_bytes);
    return;
  }

  const FilterOptions& options = stream_formats()[choice];
  expect(filtered(decode, options, data, read_bytes) == filtered(decode, options, data, data.size() + 1),
         "any split of the input decodes alike");

  if (const std::optional<Bytes> coded = filtered(encode, options, data, read_bytes)) {
    expect(filtered(decode, options, *coded, coded->size() + 1) == Bytes{data.begin(), data.end()},
           "what is encoded survives");
  }
}

std::vector<Bytes> stream_seeds() {
  std::vector<Bytes> seeds;
  for (std::size_t choice = 0; choice < stream_formats().size(); ++choice) {
    for (const Bytes& data :
         {test::bytes_of("TEL PERE TEL FILS"), test::bytes_of("PETIT\r\nPETITE\n"), Bytes{0, 1, 2, 3, 1, 2, 1, 2, 1},
          test::text_bytes(900), test::random_bytes(5000), test::run_bytes(30000)}) {
      if (const std::optional<Bytes> coded = filtered(encode, stream_formats()[choice], data, data.size())) {
        seeds.push_back(Seed{}.byte(choice).byte(6).rest(*coded).bytes);
      }
    }
  }

  // Its last phrases were defined before the start of the decoder's window.
  const Bytes far_apart = test::bytes_of("PETITE PETITE" + std::string(4'400'000, '\0') + "PETITE PETITE");
  const Bytes compressed = filtered(encode, stream_formats()[1], far_apart, far_apart.size()).value_or(Bytes{});
  seeds.push_back(Seed{}.byte(1).byte(255).rest(compressed).bytes);

  for (const Dictionary& dictionary :
       {french(), trained_dictionary(codecs().get("rle")), trained_dictionary(codecs().get("lzw")),
        trained_dictionary(codecs().get("zstd"))}) {
    const Bytes file = dictionary.save();
    seeds.push_back(Seed{}.byte(stream_formats().size()).byte(0).rest(ByteView{file}.first(file.size() - 8)).bytes);
  }

  const Bytes data = test::bytes_of(std::string(200, 'E') + "TEL PERE TEL FILS");
  for (const FilterOptions& options :
       {FilterOptions{.codecs = codecs()}, FilterOptions{.codec = "stored", .codecs = codecs()},
        FilterOptions{.codec = "lzw+huffman", .codecs = codecs()},
        FilterOptions{.dictionary = french(), .codecs = codecs()}}) {
    const Bytes stream = filtered(encode, options, data, data.size()).value_or(Bytes{});
    seeds.push_back(Seed{}.byte(stream_formats().size() + 1).byte(6).rest(unsealed_stream(stream, data.size())).bytes);
  }
  return seeds;
}

}  // namespace

Target streams_target() {
  return {stream_seeds, run_streams};
}

}  // namespace coffret::fuzz
