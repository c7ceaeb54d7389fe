// Uses every name of the C++ API of release 1.0, with the fields of each struct in their order. It is compiled, never
// run, and never edited: if it fails to compile, so do programs that were written for 1.0.
#include <coffret/archive_info.hpp>
#include <coffret/baseline_codecs.hpp>
#include <coffret/bytes.hpp>
#include <coffret/codec.hpp>
#include <coffret/codec_registry.hpp>
#include <coffret/compare.hpp>
#include <coffret/encryption.hpp>
#include <coffret/entry.hpp>
#include <coffret/entry_tree.hpp>
#include <coffret/error.hpp>
#include <coffret/filter.hpp>
#include <coffret/io.hpp>
#include <coffret/observer.hpp>
#include <coffret/plugin.hpp>
#include <coffret/preview.hpp>
#include <coffret/reader.hpp>
#include <coffret/repair.hpp>
#include <coffret/samples.hpp>
#include <coffret/text.hpp>
#include <coffret/version.hpp>
#include <coffret/writer.hpp>

#include <concepts>
#include <utility>

using namespace coffret;

namespace user {

using std::optional, std::size_t, std::string, std::string_view, std::uint32_t, std::uint64_t, std::vector;
using std::filesystem::path;

/// Stands for any value of that type.
template <class Type>
Type a();

/// Compiles only if each of the values has that type.
template <class Type>
void are(const std::same_as<Type> auto&... values);

template <class... Types>
constexpr bool are_movable = (std::movable<Types> && ...);

template <class... Types>
constexpr bool are_copyable = (std::copyable<Types> && ...);

static_assert(are_movable<Coder, EntryRange, Reader, Repair, Samples, Writer>);
static_assert(are_copyable<Codec, CodecRegistry, Dictionary, EntryTree, Error, ReaderOptions, WriterOptions>);
static_assert(std::derived_from<Error, std::runtime_error> && std::derived_from<ContentError, Error>);

// ---- Classes that a program derives from: with as little as must be there, and with all that can be.

struct LeastSource : Source {
  size_t read(ByteSpan) override;
};

struct FullSource : LeastSource {
  uint64_t skip_hole() override;
};

struct Storage : RandomAccessSource {
  uint64_t size() const override;
  void read_at(uint64_t, ByteSpan) const override;
};

struct LeastSink : Sink {
  void write(ByteView) override;
};

struct FullSink : LeastSink {
  void finish() override;
  int descriptor() const override;
  void sync() override;
  bool can_read_back() const override;
  void read_back(uint64_t, ByteSpan) const override;
};

LeastSource source;
Storage storage;
LeastSink sink;

void basics() {
  are<vector<std::uint8_t>>(Bytes{}, MemorySink{}.bytes());
  are<std::span<std::uint8_t>>(ByteSpan{});
  are<std::span<const std::uint8_t>>(ByteView{}, view_as_bytes("text"));
  are<string_view>(view_as_text(a<ByteView>()), library_version());
  are<string>(printable("name"), stored_name("/name"));
  are<bool>(is_valid_utf8("text"));

  MemorySource memory{a<ByteView>()};
  DescriptorSource input{0};
  DescriptorSink output{1};
  FileSink file{a<path>()};
  FileSink replacing{a<path>(), true};
  const vector<Source*> sources{&memory, &input};
  const vector<Sink*> sinks{&output, &file, &a<MemorySink&>()};
  const RandomAccessSource& anywhere = memory;
}

void errors_and_observers() {
  using enum ErrorCode;
  const Error error{damaged, "message"};
  are<ErrorCode>(error.code(), invalid_argument, not_an_archive, missing_codec, unsupported, limit_exceeded, system,
                 already_exists, not_found, codec_failed, unsafe_path, changed, cancelled, wrong_passphrase, in_use);
  are<Error>(error.within("context"), a<Problem>().error);
  ContentError{error};

  Problem{.path = a<string>(), .error = error};
  Progress{.entries = a<uint64_t>(),
           .content_bytes = a<uint64_t>(),
           .total_content_bytes = a<optional<uint64_t>>(),
           .archive_bytes = a<uint64_t>(),
           .path = a<string_view>()};
  Observer{.on_problem = [](const Problem&) {},
           .on_notice = [](const string&) {},
           .on_progress = [](const Progress&) {},
           .on_entry = [](const string&) {},
           .cancel = a<const std::atomic<bool>*>()};
}

void entries() {
  using enum EntryType;
  are<EntryType>(file, directory, symlink, hard_link, fifo, character_device, block_device);

  const Entry entry{
      .path = a<string>(),
      .type = file,
      .size = a<uint64_t>(),
      .mode = a<uint32_t>(),
      .modified = Timestamp{.seconds = a<std::int64_t>(), .nanoseconds = a<uint32_t>()},
      .owner =
          Owner{
              .user_id = a<uint32_t>(), .group_id = a<uint32_t>(), .user_name = a<string>(), .group_name = a<string>()},
      .link_target = a<string>(),
      .has_hard_links = true,
      .device = DeviceNumber{.major_number = a<uint32_t>(), .minor_number = a<uint32_t>()},
      .attributes = {ExtendedAttribute{.name = a<string>(), .value = a<string>()}},
      .locator = a<uint64_t>()};
  are<bool>(entry == entry, entry.modified < entry.modified, entry.owner == entry.owner, entry.device == entry.device,
            entry.attributes == entry.attributes);

  const EntryTree::Node node{.entry = entry,
                             .is_implied = false,
                             .name_count = a<uint64_t>(),
                             .parent = EntryTree::root,
                             .children = {EntryTree::Name{.name = a<string>(), .node = a<size_t>()}}};
  are<optional<EntryTree::NodeId>>(EntryTree{.nodes = {node}}.find(EntryTree::root, "name"));
}

void finding_codecs() {
  const CodecRegistry codecs{RegistryOptions{.plugin_directories = a<vector<path>>(),
                                             .search_standard_directories = false,
                                             .static_plugins = {COFFRET_BASELINE_CODECS}}};
  are<CodecRegistry>(CodecRegistry{}, baseline_codecs());
  are<optional<Codec>>(codecs.find("name"), codecs.find(a<uint64_t>(), "name"));
  are<Codec>(codecs.get("name"), load_plugin(a<path>()));
  are<vector<path>>(codecs.search_path());
  are<PluginInventory>(codecs.inventory());
  PluginInventory{.codecs = a<vector<Codec>>(), .rejected = {RejectedPlugin{.path = a<path>(), .reason = a<string>()}}};

  const Codec codec = a<Codec>();
  are<uint64_t>(codec.id());
  are<uint32_t>(codec.revision());
  are<string_view>(codec.name(), codec.summary(), codec.origin());
  are<bool>(codec.supports_dictionaries());
  are<vector<string>>(codec.dictionary_names());
  are<vector<CodecOption>>(codec.options());
  CodecOption{.name = a<string>(), .summary = a<string>(), .allowed_values = a<string>(), .default_value = a<string>()};

  are<vector<CodecSpec>>(parse_codec_chain("rle+huffman"));
  are<std::map<string, string>>(CodecSpec{.name = a<string>(), .options = CodecOptionValues{}}.options);
}

void dictionaries(const Codec& codec, const Dictionary& dictionary) {
  Samples samples;
  samples = Samples{a<size_t>()};
  samples.add_bytes(a<ByteView>());
  samples.add_stream(source);
  samples.add_stream(source, a<uint64_t>());
  samples.add_tree(a<path>());
  samples.add_tree(a<path>(), Observer{});
  are<size_t>(samples.size_bytes());
  are<vector<ByteView>>(samples.pieces());

  const TrainingOptions options{.options = CodecOptionValues{}, .level = 1, .max_bytes = a<size_t>()};
  are<Dictionary>(Dictionary::train(codec, samples.pieces()), Dictionary::train(codec, samples.pieces(), options),
                  Dictionary::deserialize(codec, a<ByteView>()), Dictionary::parse_text(codec, "text"),
                  Dictionary::named(codec, "name"), Dictionary::load(CodecRegistry{}, a<ByteView>()),
                  Dictionary::from_weights(codec, std::array<uint64_t, 256>{}));
  are<Codec>(dictionary.codec());
  are<Bytes>(dictionary.serialize(), dictionary.save());
  are<string>(dictionary.text(), dictionary.table());
  are<vector<PrefixCode>>(dictionary.prefix_codes());
  PrefixCode{.byte = a<std::uint8_t>(), .length = a<int>(), .bits = a<uint64_t>()};
}

void coding(const Codec& codec) {
  are<int>(min_level, default_level, max_level);
  are<CpuLevel>(cpu_level(), CpuLevel::portable, CpuLevel::avx2, CpuLevel::avx512);
  are<string_view>(name_of(cpu_level()));

  const CoderOptions options{.options = CodecOptionValues{},
                             .level = 1,
                             .dictionary = a<Dictionary>(),
                             .max_cpu_level = cpu_level(),
                             .revision = a<uint32_t>()};
  Coder coder{codec};
  coder = Coder{codec, options};
  are<size_t>(coder.bound(a<size_t>()), coder.encode(a<ByteView>(), a<ByteSpan>()));
  are<Bytes>(coder.encode(a<ByteView>()));
  coder.decode(a<ByteView>(), a<ByteSpan>());
  are<string>(explain(codec, a<ByteView>()), explain(codec, a<ByteView>(), options));

  const FilterOptions filter{.codec = "rle",
                             .level = 1,
                             .dictionary = a<Dictionary>(),
                             .on_explanation = [](string_view) {},
                             .codecs = CodecRegistry{}};
  encode(source, sink);
  encode(source, sink, filter);
  decode(source, sink);
  decode(source, sink, filter);
}

void starting_to_write(const Reader& reader) {
  const AskPassphrase ask = [] { return a<optional<string>>(); };
  const WriterOptions options{.codec = "rle",
                              .level = 1,
                              .threads = a<unsigned>(),
                              .block_bytes = a<uint64_t>(),
                              .solid = false,
                              .dictionary = a<Dictionary>(),
                              .deduplicate = false,
                              .chunk_index_bytes = a<uint64_t>(),
                              .recovery_percent = 2.5,
                              .passphrase = "words",
                              .ask_passphrase = ask,
                              .key_cost = KeyCost{.passes = a<uint32_t>(), .memory_kibibytes = a<uint32_t>()},
                              .replace = true,
                              .codecs = CodecRegistry{},
                              .observer = Observer{}};

  are<Writer>(Writer{"a.cft"}, Writer{a<string>(), options}, Writer{a<path>(), {.level = 1}}, Writer{sink},
              Writer{sink, options}, Writer::append("a.cft"), Writer::append("a.cft", options));
  are<WriteSummary>(Writer::copy_versions(reader, "a.cft"), Writer::copy_versions(reader, "a.cft", options),
                    Writer::copy_versions(reader, sink), Writer::copy_versions(reader, sink, options, a<path>()));
}

void writing(Writer& writer, const vector<path>& paths) {
  const TreeOptions trees{.directory = a<path>(),
                          .exclude = a<vector<string>>(),
                          .reproducible = true,
                          .latest_time = Timestamp{},
                          .rehash = true,
                          .dereference = true,
                          .one_file_system = true};
  preview_trees(paths, trees, [](const Entry&) {});
  preview_trees(
      paths, trees, [](const Entry&) {},
      PreviewOptions{.archive = a<path>(), .append = true, .status_only = true, .observer = Observer{}});

  writer.train(paths);
  writer.train(paths, trees);
  writer.add_tree("folder");
  writer.add_tree("folder", trees);
  writer.add_trees(paths);
  writer.add_trees(paths, trees);
  writer.add_bytes("name", "text");
  writer.add_bytes("name", a<string>());
  writer.add_bytes("name", a<Bytes>());
  writer.add_stream("name", source);
  writer.add({.path = "name"});
  writer.add({.path = "name"}, source);
  writer.add_archive(a<Reader>());
  writer.remove("name");

  are<WriteSummary>(writer.close());
  WriteSummary{.entries = a<uint64_t>(),
               .content_bytes = a<uint64_t>(),
               .archive_bytes = a<uint64_t>(),
               .shared_bytes = a<uint64_t>(),
               .version = a<uint32_t>()};
}

void opening(const Reader& reader, const Bytes& bytes) {
  const ReaderOptions options{.threads = a<unsigned>(),
                              .cache_bytes = a<uint64_t>(),
                              .read_ahead = true,
                              .salvage = true,
                              .spool = true,
                              .version = latest_version,
                              .passphrase = "words",
                              .ask_passphrase = AskPassphrase{},
                              .allow_locked = true,
                              .name = "name",
                              .codecs = CodecRegistry{},
                              .observer = Observer{}};

  are<Reader>(Reader{"a.cft"}, Reader{a<string>()}, Reader{a<path>(), {.threads = 1}}, Reader{bytes},
              Reader{a<ByteView>(), options}, Reader{a<Bytes>()}, Reader{a<Bytes>(), options}, Reader{storage},
              Reader{storage, options}, Reader{source}, Reader{source, options},
              Reader{a<std::shared_ptr<LeastSource>>()}, Reader{a<std::shared_ptr<Source>>(), options},
              Reader::from_descriptor(0), Reader::from_descriptor(0, options), reader.at(1));
  are<bool>(reader.is_locked());

  are<ArchiveInfo>(reader.info());
  const uint64_t count = a<uint64_t>();
  const VersionInfo version{.number = a<uint32_t>(),
                            .entries = count,
                            .content_bytes = count,
                            .stored_bytes = count,
                            .newest_time = Timestamp{},
                            .recovery_percent = 0.0};
  const CodecInfo codec{.id = count, .revision = a<uint32_t>(), .name = a<string>()};
  const ChainInfo chain{.chain = a<string>(), .blocks = count, .decoded_bytes = count, .stored_bytes = count};
  ArchiveInfo{.format_version = a<uint32_t>(),
              .archive_bytes = count,
              .is_encrypted = true,
              .versions = {version},
              .version = a<uint32_t>(),
              .entries = count,
              .content_bytes = count,
              .catalog_segments = count,
              .catalog_bytes = count,
              .dictionary_bytes = count,
              .shared_bytes = count,
              .recovery_bytes = count,
              .recovery_percent = a<double>(),
              .codecs = {codec},
              .chains = {chain},
              .key_cost = KeyCost{}};
}

void looking_up(const Reader& reader) {
  are<vector<string>>(Selection{});
  are<EntryRange>(reader.entries({"path"}), reader.entries({"path"}, {"*.o"}));
  are<const Entry*>(reader.entries().next());
  are<EntryRange::Iterator>(reader.entries().begin());
  are<string>(reader.entries().begin()->path);
  are<EntryTree>(reader.tree(), reader.tree({"path"}));
  are<optional<Entry>>(reader.find("path"));
  are<Bytes>(reader.read("path"), reader.read(a<string>(), a<uint64_t>()));

  for (const Entry& entry : reader.entries()) {
    are<size_t>(reader.read(entry, a<uint64_t>(), a<ByteSpan>()));
    are<std::unique_ptr<Source>>(reader.open(entry));
    are<Entry>(reader.resolve(entry));
    are<bool>(reader.holes(entry) == vector{ByteRange{.start = a<uint64_t>(), .end = a<uint64_t>()}});
  }
}

void extracting(const Reader& reader) {
  are<IfExists>(IfExists::report, IfExists::skip, IfExists::overwrite);
  are<RestoreOwners>(RestoreOwners::by_name, RestoreOwners::by_number, RestoreOwners::never);

  const ExtractOptions options{.paths = Selection{},
                               .exclude = a<vector<string>>(),
                               .strip_components = a<unsigned>(),
                               .if_exists = IfExists::skip,
                               .ask_if_exists = [](const string&) { return IfExists::skip; },
                               .owners = RestoreOwners::never,
                               .max_output_bytes = a<uint64_t>()};
  are<ReadSummary>(reader.extract("folder"), reader.extract("folder", options), reader.extract(sink),
                   reader.extract(sink, options), reader.test());
  ReadSummary{.entries = a<uint64_t>(), .content_bytes = a<uint64_t>()};
}

void comparing(const Reader& reader) {
  using enum Aspect;
  const vector aspects{type, content, target, device, mode, owner, time, attributes, hard_links};
  are<Change>(Change::added, Change::removed, Change::changed, Change::metadata);
  Difference{.path = a<string>(), .change = Change::added, .aspects = aspects, .before = Entry{}, .after = Entry{}};

  const CompareOptions options{.paths = Selection{}, .exclude = a<vector<string>>(), .ignore = aspects};
  const Reader::OnDifference take = [](const Difference&) {};
  reader.compare("folder", options, take);
  reader.compare(reader.at(1), {}, take);
}

void repairing(const Repair& repair) {
  const RepairOptions options{.replace = true,
                              .passphrase = "words",
                              .ask_passphrase = AskPassphrase{},
                              .threads = a<unsigned>(),
                              .codecs = CodecRegistry{},
                              .name = "name",
                              .observer = Observer{}};
  are<Repair>(Repair{"a.cft"}, Repair{"a.cft", options}, Repair{storage}, Repair{storage, options});

  using enum RepairOutlook;
  are<RepairOutlook>(repair.outlook(), intact, repairable, beyond_reach, no_records, loose_tail);
  repair.write("b.cft");
  repair.write(sink);
}

// ---- Codecs: one with as little as must be there, and one with all that can be.

struct LeastCodec {
  static constexpr plugin::Identity identity{.id = 256, .name = "least", .summary = "text"};

  explicit LeastCodec(const plugin::Settings&);
  size_t bound(size_t) const;
  size_t encode(plugin::Input, plugin::Output);
  void decode(plugin::Input, plugin::Output);
};

struct Table {
  static Table train(const plugin::Settings&, std::span<const plugin::Input>, size_t);
  static Table deserialize(plugin::Input);
  static Table parse_text(string_view);
  static Table from_weights(std::span<const uint64_t, 256>);

  vector<std::uint8_t> serialize() const;
  string text() const;
  string table() const;
  optional<plugin::PrefixCode> prefix_code(std::uint8_t) const noexcept;
};

struct OwnFormat : plugin::Stream {
  void write(plugin::Input, const plugin::Sink&) override;
  void finish(const plugin::Sink&) override;
};

struct FullCodec : LeastCodec {
  using Dictionary = Table;
  using LeastCodec::LeastCodec;

  static constexpr plugin::Identity identity{.id = 257, .name = "full", .summary = "text", .revision = 2};
  static constexpr std::array words{"first", "second"};
  static constexpr std::array options{plugin::number_option("number", "text", 1, 8, 2),
                                      plugin::word_option("word", "text", words)};
  static constexpr std::array named_dictionaries{plugin::NamedDictionary{.name = "name", .text = "text"}};

  static std::unique_ptr<plugin::Stream> open_stream(const plugin::Settings&, plugin::Direction);
  static string explain(const plugin::Settings&, plugin::Input);
};

void being_a_codec(const plugin::Settings& settings, const plugin::Sink& output) {
  are<const coffret_plugin_codec*>(plugin::describe<LeastCodec>(1), plugin::describe<FullCodec>(1));
  are<std::span<const std::uint8_t>>(plugin::Input{});
  are<std::span<std::uint8_t>>(plugin::Output{});

  are<plugin::Settings>(plugin::Settings{a<coffret_plugin_settings>()});
  are<uint32_t>(settings.cpu_level(), settings.level(), settings.revision());
  are<std::int64_t>(settings.option(0));
  are<const Table*>(settings.dictionary<Table>());

  are<plugin::Sink>(plugin::Sink{a<coffret_plugin_sink>()});
  output.write(a<plugin::Input>());
  output.write("text");
  are<plugin::Direction>(plugin::Direction::encode, plugin::Direction::decode);
  const std::unique_ptr<plugin::Stream> stream = std::make_unique<OwnFormat>();
  plugin::PrefixCode{.bits = a<uint64_t>(), .length = a<int>()};

  static_assert(std::derived_from<plugin::Failure, std::runtime_error>);
  are<coffret_plugin_status>(plugin::Failure{COFFRET_PLUGIN_BAD_OPTION, "cause"}.status());
  plugin::fail_corrupt("cause");
  plugin::fail_dictionary("cause");
}

}  // namespace user
