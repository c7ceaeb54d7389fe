// The C functions for codecs, dictionaries and single streams.
#include <coffret/coffret.h>
#include <coffret/filter.hpp>

#include "c_api/arguments.hpp"
#include "c_api/callbacks.hpp"
#include "c_api/handles.hpp"
#include "c_api/replies.hpp"
#include "c_api/results.hpp"

namespace coffret::c_api {
namespace {

CodecSpec single_codec(const char* text) {
  std::vector<CodecSpec> chain = parse_codec_chain(required(text, "the codec"));
  if (chain.size() != 1) {
    throw Error{ErrorCode::invalid_argument, "a dictionary belongs to one codec, not to a chain"};
  }
  return std::move(chain.front());
}

Codec codec_named(const coffret_codecs* codecs, const char* text) {
  return registry_of(codecs).get(single_codec(text).name);
}

template <class Filter>
coffret_status run_filter(Filter filter, const coffret_source* input, const coffret_sink* output,
                          const coffret_filter_options* pointer) {
  return guarded([&] {
    const coffret_filter_options given = sized_copy(pointer, "coffret_filter_options");
    FilterOptions options{.dictionary = dictionary_of(given.dictionary), .codecs = registry_of(given.codecs)};
    set_if_given(options.codec, given.codec);
    set_if_given(options.level, given.level);

    CallbackSource source{input};
    CallbackSink sink{output};
    filter(source, sink, options);
  });
}

}  // namespace
}  // namespace coffret::c_api

using namespace coffret;
using namespace coffret::c_api;

coffret_status coffret_codecs_create(const coffret_codecs_options* options, coffret_codecs** codecs) {
  return hand_over(codecs, [&] {
    const coffret_codecs_options given = sized_copy(options, "coffret_codecs_options");
    check_flags(given.flags, COFFRET_CODECS_NO_STANDARD_DIRECTORIES);

    return make_handle<coffret_codecs>(
        CodecRegistry{{.plugin_directories = items_of<std::filesystem::path>(given.plugin_directories),
                       .search_standard_directories = (given.flags & COFFRET_CODECS_NO_STANDARD_DIRECTORIES) == 0,
                       .static_plugins = items_of<coffret_plugin_entry_function>(given.static_plugins)}});
  });
}

void coffret_codecs_free(coffret_codecs* codecs) {
  delete codecs;
}

coffret_status coffret_dictionary_train(const coffret_codecs* codecs, const char* codec, const coffret_bytes* samples,
                                        size_t sample_count, const coffret_training_options* options,
                                        coffret_dictionary** dictionary) {
  return hand_over(dictionary, [&] {
    const coffret_training_options given = sized_copy(options, "coffret_training_options");
    TrainingOptions training;
    set_if_given(training.level, given.level);
    set_if_given(training.max_bytes, given.max_bytes);

    std::vector<ByteView> views;
    for (std::size_t row = 0; row < sample_count; ++row) {
      const coffret_bytes& sample = required(samples, "the list of samples")[row];
      views.push_back(bytes_at(sample.data, sample.size, "a sample"));
    }
    return make_handle<coffret_dictionary>(
        Dictionary::train_in_chain(registry_of(codecs), required(codec, "the codec"), views, training));
  });
}

coffret_status coffret_dictionary_named(const coffret_codecs* codecs, const char* codec, const char* name,
                                        coffret_dictionary** dictionary) {
  return hand_over(dictionary, [&] {
    return make_handle<coffret_dictionary>(Dictionary::named(codec_named(codecs, codec), required(name, "the name")));
  });
}

coffret_status coffret_dictionary_load(const coffret_codecs* codecs, const void* file, size_t size,
                                       coffret_dictionary** dictionary) {
  return hand_over(dictionary, [&] {
    return make_handle<coffret_dictionary>(Dictionary::load(registry_of(codecs), bytes_at(file, size, "the file")));
  });
}

coffret_status coffret_dictionary_save(const coffret_dictionary* dictionary, const coffret_bytes** file) {
  return hand_over(
      file, [&] { return std::make_unique<OwnedBytes>(required(dictionary, "the dictionary")->dictionary.save()); });
}

coffret_status coffret_dictionary_parse_text(const coffret_codecs* codecs, const char* codec, const void* text,
                                             size_t size, coffret_dictionary** dictionary) {
  return hand_over(dictionary, [&] {
    const std::string_view view = view_as_text(bytes_at(text, size, "the text"));
    return make_handle<coffret_dictionary>(Dictionary::parse_text(codec_named(codecs, codec), view));
  });
}

coffret_status coffret_dictionary_text(const coffret_dictionary* dictionary, const coffret_bytes** text) {
  return hand_over(text, [&] {
    const std::string written = required(dictionary, "the dictionary")->dictionary.text();
    return std::make_unique<OwnedBytes>(Bytes{written.begin(), written.end()});
  });
}

void coffret_dictionary_free(coffret_dictionary* dictionary) {
  delete dictionary;
}

coffret_status coffret_encode(const coffret_source* input, const coffret_sink* output,
                              const coffret_filter_options* options) {
  return run_filter(encode, input, output, options);
}

coffret_status coffret_decode(const coffret_source* input, const coffret_sink* output,
                              const coffret_filter_options* options) {
  return run_filter(decode, input, output, options);
}
