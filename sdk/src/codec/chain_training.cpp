// Training for a codec that stands behind filters, and so sees the data only as they leave it.
#include <coffret/codec.hpp>

#include <coffret/codec_registry.hpp>
#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace coffret {
namespace {

/// A sample that the codec declines is left out: such a block is stored, and never reaches the codecs behind it.
std::vector<Bytes> encode_samples(Coder& coder, std::span<const ByteView> samples) {
  std::vector<Bytes> encoded;
  for (const ByteView sample : samples) {
    try {
      encoded.push_back(coder.encode(sample));
    } catch (const Error& error) {
      if (error.code() != ErrorCode::unsupported) {
        throw;
      }
    }
  }
  return encoded;
}

}  // namespace

Dictionary Dictionary::train_in_chain(const CodecRegistry& codecs, std::string_view chain,
                                      std::span<const ByteView> samples, const TrainingOptions& options) {
  const std::vector<CodecSpec> specs = parse_codec_chain(chain);
  std::vector<Codec> steps;
  steps.reserve(specs.size());
  for (const CodecSpec& spec : specs) {
    steps.push_back(codecs.get(spec.name));
  }

  const auto learner =
      static_cast<std::size_t>(std::ranges::find_if(steps, &Codec::supports_dictionaries) - steps.begin());
  if (learner == steps.size()) {
    const char* const subject = steps.size() == 1 ? "codec" : "chain";
    throw Error{ErrorCode::invalid_argument,
                fmt::format("the {} \"{}\" has no dictionaries", subject, printable(chain))};
  }

  std::vector<Bytes> filtered;
  std::vector<ByteView> views{samples.begin(), samples.end()};
  for (std::size_t step = 0; step < learner; ++step) {
    Coder coder{steps[step], {.options = specs[step].options, .level = options.level}};
    filtered = encode_samples(coder, views);
    views.assign(filtered.begin(), filtered.end());
  }

  TrainingOptions training = options;
  training.options.insert(specs[learner].options.begin(), specs[learner].options.end());
  return train(steps[learner], views, training);
}

}  // namespace coffret
