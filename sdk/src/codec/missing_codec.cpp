#include "codec/missing_codec.hpp"

#include "codec/search_path.hpp"

#include <fmt/core.h>

namespace coffret::codec {
namespace {

std::string describe_need(const format::CodecRecord& wanted, const std::optional<Codec>& installed) {
  const std::string name = wanted.name.empty() ? fmt::format("the codec with id {:016x}", wanted.id)
                                               : fmt::format("the codec \"{}\" (id {:016x})", wanted.name, wanted.id);

  return installed ? fmt::format("revision {} of {}, but revision {} is installed", wanted.revision, name,
                                 installed->revision())
                   : name + ", which is not installed";
}

}  // namespace

MissingCodec::MissingCodec(const std::string& subject, const format::CodecRecord& wanted,
                           const std::optional<Codec>& installed, const CodecRegistry& registry)
    : Error{ErrorCode::missing_codec,
            subject + " " + describe_need(wanted, installed) + missing_codec_advice(registry, wanted.name),
            {Remedy::add_plugin_directory}},
      subject_bytes_{subject.size() + 1} {}

}  // namespace coffret::codec
