// One codec's decoder and both of its dictionary parsers. An input is a kind of dictionary, a decoded size, and then
// the dictionary and a block in either order, since only the field that comes last is easy for the fuzzer to resize.
#include "fuzz/target.hpp"
#include "support/machine_code.hpp"
#include "support/sample_data.hpp"

#include <array>
#include <optional>

namespace coffret::fuzz {
namespace {

enum DictionaryKind { no_dictionary, serialized, text_form, dictionary_kind_count };

// The other bits of the byte that gives the kind.
constexpr std::uint8_t is_explained = 0x20;
constexpr std::uint8_t size_is_times_16 = 0x40;
constexpr std::uint8_t dictionary_comes_last = 0x80;

/// So that the sanitizer sees a read on either side.
Bytes exact_copy(ByteView bytes) {
  return {bytes.begin(), bytes.end()};
}

std::optional<Dictionary> parse_dictionary(const Codec& codec, int kind, ByteView bytes) {
  std::optional<Dictionary> dictionary;
  if (kind != no_dictionary && codec.supports_dictionaries()) {
    accepts([&] {
      dictionary = kind == serialized ? Dictionary::deserialize(codec, bytes)
                                      : Dictionary::parse_text(codec, view_as_text(bytes));
    });
  }

  if (dictionary) {
    const Bytes canonical = dictionary->serialize();
    expect(Dictionary::deserialize(codec, canonical).serialize() == canonical, "a dictionary survives serializing");
    expect(Dictionary::parse_text(codec, dictionary->text()).serialize() == canonical,
           "a dictionary survives its text form");
    dictionary->table();
  }
  return dictionary;
}

void run_codec(const Codec& codec, ByteView input) {
  Fields fields{input};
  const std::uint8_t kind = fields.byte();
  const std::size_t decoded_bytes = fields.number() << ((kind & size_is_times_16) != 0 ? 4 : 0);

  Bytes form = exact_copy(fields.sized());
  Bytes block = exact_copy(fields.rest());
  if ((kind & dictionary_comes_last) != 0) {
    std::swap(form, block);
  }
  const std::optional<Dictionary> dictionary = parse_dictionary(codec, (kind & 3) % dictionary_kind_count, form);

  std::optional<Bytes> portable_result;
  for (const CpuLevel level : {CpuLevel::portable, CpuLevel::avx2, CpuLevel::avx512}) {
    if (level > cpu_level()) {
      break;
    }

    Coder coder{codec, {.dictionary = dictionary, .max_cpu_level = level}};
    Bytes decoded(decoded_bytes);
    const std::optional<Bytes> result =
        accepts([&] { coder.decode(block, decoded); }) ? std::optional{decoded} : std::nullopt;

    if (level == CpuLevel::portable) {
      portable_result = result;
    }
    expect(result == portable_result, "every CPU level decodes alike");
  }

  const Bytes coded = Coder{codec, {.dictionary = dictionary, .max_cpu_level = CpuLevel::portable}}.encode(block);
  Coder coder{codec, {.dictionary = dictionary}};
  expect(coder.encode(block) == coded, "the lowest and the highest CPU level encode alike");

  Bytes restored(block.size());
  coder.decode(coded, restored);
  expect(restored == block, "any data survives, with any dictionary");

  expect(coder.rate(block) == Coder{codec, {.dictionary = dictionary, .max_cpu_level = CpuLevel::portable}}.rate(block),
         "the lowest and the highest CPU level rate alike");

  if ((kind & is_explained) != 0) {
    accepts([&] { explain(codec, block, {.dictionary = dictionary}); });
  }
}

/// Each makes blocks of another shape.
std::vector<CodecOptionValues> option_sets(const Codec& codec) {
  if (codec.name() == "lzw") {
    return {{}, {{"bits", "9"}}, {{"bits", "9"}, {"reset", "never"}}, {{"bits", "16"}, {"phrase", "5"}}};
  }
  if (codec.name() == "rle") {
    return {{}, {{"width", "2"}}, {{"width", "4"}}, {{"width", "8"}}};
  }
  if (codec.name() == "delta") {
    return {{}, {{"stride", "1"}}, {{"stride", "3"}}, {{"stride", "8"}}, {{"stride", "24"}}};
  }
  if (codec.name() == "xz") {
    return {{}, {{"filter", "x86"}}};
  }
  return {{}};
}

void add_block_seeds(const Codec& codec, const std::optional<Dictionary>& trained, std::vector<Bytes>& seeds) {
  const std::vector<CodecOptionValues> options = option_sets(codec);

  for (std::size_t number = 0; number < 60; ++number) {
    const std::size_t kind = trained ? number % dictionary_kind_count : std::size_t{no_dictionary};
    const Bytes form =
        kind == serialized ? trained->serialize() : test::bytes_of(kind == text_form ? trained->text() : "");
    const std::size_t size = std::size_t{3} << (number % 13);
    const Bytes data = number % 5 < 2 ? test::text_bytes(size, number) : test::mixed_bytes(size, number);

    Coder coder{codec, kind == no_dictionary ? CoderOptions{.options = options[number % options.size()]}
                                             : CoderOptions{.dictionary = trained}};
    seeds.push_back(Seed{}.byte(kind).number(size).sized(form).rest(coder.encode(data)).bytes);
  }

  // Large enough for several sections, and plain enough to fit an input.
  Bytes large(std::size_t{16} * 20'000, 'a');
  std::copy_n(test::text_bytes(300).begin(), 300, large.begin());
  seeds.push_back(Seed{}.byte(size_is_times_16).number(20'000).sized({}).rest(Coder{codec}.encode(large)).bytes);
}

/// The filters for machine code pass other data as it is. Code serves as a block to decode and as input to encode.
void add_machine_code_seeds(const Codec& codec, std::vector<Bytes>& seeds) {
  for (const auto make_code : {test::x86_64_code_bytes, test::x86_32_code_bytes, test::arm64_code_bytes}) {
    for (const std::size_t size : {301, 1502, 4203}) {
      const Bytes code = make_code(size, size);
      seeds.push_back(Seed{}.byte(no_dictionary).number(size).sized({}).rest(Coder{codec}.encode(code)).bytes);
      seeds.push_back(Seed{}.byte(is_explained).number(size).sized({}).rest(code).bytes);
    }
  }
}

/// bwt has another model at the highest level, and a list of repeats if the content has long ones.
void add_block_sorting_seeds(const Codec& codec, std::vector<Bytes>& seeds) {
  for (const int level : {default_level, max_level}) {
    for (const std::size_t size : {200, 900}) {
      const Bytes once = test::text_bytes(size, size);
      Bytes twice = once;
      twice.insert(twice.end(), once.begin(), once.end());
      twice[size + size / 4 * 3] = '#';

      const Bytes block = Coder{codec, {.level = level}}.encode(twice);
      seeds.push_back(Seed{}.byte(no_dictionary).number(twice.size()).sized({}).rest(block).bytes);
      seeds.push_back(Seed{}.byte(is_explained).number(size).sized({}).rest(twice).bytes);
    }
  }
}

/// Tables of weights and of codes, which huffman reads.
constexpr std::array sample_tables{
    "symbol;weight\r\na;1,5\r\n\"b\";2\r\nspace;7\r\n",
    "a\t0\nb\t10\n\\n\t11\n",
    "symbol,code\n0x41,0\n\",\",1\n",
    "\xEF\xBB\xBF# shares\n| symbol | weight |\n|---|---|\n| e | 12.5% |\n| t | 1e-3 |\n",
    "a 1,000\nb 2,500\n",
    "sep=;\nLetters\n\ncode;symbol;weight\n0;a;1 000\n1;b;2 000\n",
};

void add_dictionary_seeds(const Dictionary& trained, std::vector<Bytes>& seeds) {
  const auto add = [&](DictionaryKind kind, ByteView form) {
    const int first_byte = kind | is_explained | dictionary_comes_last;
    seeds.push_back(Seed{}.byte(first_byte).number(4).sized(view_as_bytes("abba")).rest(form).bytes);
  };

  add(serialized, trained.serialize());
  add(text_form, view_as_bytes(trained.text()));
  add(text_form, view_as_bytes(trained.table()));
  for (const std::string_view table : sample_tables) {
    add(text_form, view_as_bytes(table));
  }
}

std::vector<Bytes> codec_seeds(const Codec& codec) {
  std::vector<Bytes> seeds;
  std::optional<Dictionary> trained;
  if (codec.supports_dictionaries()) {
    trained = trained_dictionary(codec);
    add_dictionary_seeds(*trained, seeds);
  }

  if (codec.name() == "bwt") {
    add_block_sorting_seeds(codec, seeds);
  }
  if (codec.name() == "x86" || codec.name() == "arm64") {
    add_machine_code_seeds(codec, seeds);
  }

  add_block_seeds(codec, trained, seeds);
  return seeds;
}

}  // namespace

Dictionary trained_dictionary(const Codec& codec) {
  std::vector<Bytes> samples;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    samples.push_back(seed % 4 == 0 ? test::run_bytes(200, seed) : test::text_bytes(200, seed));
  }
  return Dictionary::train(codec, std::vector<ByteView>{samples.begin(), samples.end()}, {.max_bytes = 600});
}

Target codec_target(std::string_view name) {
  const Codec codec = codecs().get(name);
  return {[codec] { return codec_seeds(codec); }, [codec](ByteView input) { run_codec(codec, input); }};
}

}  // namespace coffret::fuzz
