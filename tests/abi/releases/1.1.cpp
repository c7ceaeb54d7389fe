// Uses every name that release 1.1 added to the C++ API, with the fields of each new struct in their order. It is
// compiled and never run.
#include <coffret/archive_info.hpp>
#include <coffret/codec.hpp>
#include <coffret/codec_registry.hpp>
#include <coffret/encryption.hpp>
#include <coffret/io.hpp>
#include <coffret/plugin.hpp>
#include <coffret/preview.hpp>
#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include <optional>

using namespace coffret;

namespace user {

std::optional<int> level_of(const ArchiveInfo& info, const VersionInfo& version) {
  return info.level ? info.level : version.level;
}

std::uint64_t ask_a_codec(const Codec& codec, const Coder& coder, ByteView sample) {
  const std::string_view kind = codec.kind();
  const bool is_filter = codec.is_filter();
  const int rating = coder.rate(sample);

  const bool suits = is_filter && !kind.empty() && rating >= plugin::suits && rating <= plugin::certain;
  return suits ? coder.encoding_memory_bytes(sample.size()) : coder.decoding_memory_bytes(sample.size());
}

[[maybe_unused]] constexpr plugin::Kind kind{.name = "samples", .is_filter = true};

Dictionary train_behind_a_filter(const CodecRegistry& codecs, std::span<const ByteView> samples) {
  Dictionary::train_in_chain(codecs, "delta+zstd", samples);
  return Dictionary::train_in_chain(codecs, "delta+zstd", samples, TrainingOptions{});
}

std::vector<ChoiceInfo> let_auto_choose(Sink& sink, const Reader& reader, const CodecRegistry& codecs) {
  static_assert(WriterOptions::block_bytes_by_level == 0 && WriterOptions::default_block_bytes == 4 << 20);
  const Observer observer{.on_progress = [](const Progress& progress) { static_cast<void>(progress.pending_bytes); }};
  const Writer writer{sink, {.observer = observer, .tried_codecs = {"mine"}, .memory_bytes = 1 << 30}};

  [[maybe_unused]] const std::optional<Codec> shipped = codecs.find_shipped("bwt");
  [[maybe_unused]] const ChoiceInfo choice{.kind = "text", .blocks = ChainInfo{}};
  return reader.info().choices;
}

void preview_a_version(const Reader& last) {
  const VersionPreview preview{.on_change = [](Change, const Entry&) {}, .removed = {"old"}, .observer = Observer{}};
  Writer::preview_version(last, {"tree"}, TreeOptions{}, preview);
}

void keep_no_passphrase(std::string text, std::optional<std::string> answer) {
  SelfWiping<ReaderOptions> options = ReaderOptions{.passphrase = answer};
  wipe(options);
  wipe(answer);
  wipe(text);
}

void hear_of_more(const std::function<void(const std::string&)>& hear) {
  const Observer observer{.cancel = nullptr, .on_unused_exclude = hear, .on_warning = hear};
  const FileSink sink{"a.cft", true, hear};
}

Remedy hear_of_remedies(const std::function<void(const Notice&)>& hear) {
  const Observer observer{.on_warning = nullptr, .on_notice_with_remedy = hear};
  const Remedy remedy{.action = Remedy::read_version, .number = 1};
  hear({.text = "replaced", .remedy = remedy, .is_warning = false});

  [[maybe_unused]] constexpr Remedy::Action actions[] = {Remedy::none,
                                                         Remedy::salvage,
                                                         Remedy::salvage_blocks,
                                                         Remedy::salvage_key,
                                                         Remedy::salvage_tail,
                                                         Remedy::repair,
                                                         Remedy::repair_or_read_version,
                                                         Remedy::read_version,
                                                         Remedy::choose_version,
                                                         Remedy::check_path,
                                                         Remedy::add_plugin_directory,
                                                         Remedy::give_passphrase,
                                                         Remedy::overwrite_or_skip,
                                                         Remedy::replace_output,
                                                         Remedy::raise_output_limit,
                                                         Remedy::give_dictionary,
                                                         Remedy::import_dictionary,
                                                         Remedy::name_format,
                                                         Remedy::copy_with_recovery,
                                                         Remedy::rehash};
  return Error{ErrorCode::damaged, "lost", remedy}.remedy();
}

}  // namespace user
