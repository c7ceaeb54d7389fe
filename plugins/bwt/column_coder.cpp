#include "bwt/column_coder.hpp"

#include <cstring>

#include "bwt/run_model.hpp"

namespace coffret::bwt {
namespace {

template <Model Strength>
std::optional<std::size_t> encode_runs(plugin::Input column, plugin::Output output) {
  const auto model = std::make_unique<RunModel<Strength>>();
  RangeEncoder encoder{output};

  while (!column.empty() && !encoder.has_overflowed()) {
    const Run run = first_run(column);
    model->code(encoder, run);
    column = column.subspan(run.length);
  }
  return encoder.finish();
}

template <Model Strength>
plugin::Input decode_runs(plugin::Input input, plugin::Output column) {
  constexpr std::size_t short_run_bytes = 16;

  const auto model = std::make_unique<RunModel<Strength>>();
  RangeDecoder decoder{input};

  while (!column.empty()) {
    const Run run = model->code(decoder, {});
    if (run.length > column.size()) {
      plugin::fail_corrupt("a run goes past the end of the sorted text");
    }

    // A fill of a fixed size is one instruction, and later runs overwrite the excess.
    if (run.length <= short_run_bytes && column.size() >= short_run_bytes) {
      std::memset(column.data(), run.byte, short_run_bytes);
    } else {
      std::memset(column.data(), run.byte, run.length);
    }
    column = column.subspan(run.length);
  }
  return decoder.finish();
}

}  // namespace

std::optional<std::size_t> encode_column(plugin::Input column, Model model, plugin::Output output) {
  return model == Model::fast ? encode_runs<Model::fast>(column, output) : encode_runs<Model::strong>(column, output);
}

plugin::Input decode_column(plugin::Input input, Model model, plugin::Output column) {
  return model == Model::fast ? decode_runs<Model::fast>(input, column) : decode_runs<Model::strong>(input, column);
}

std::uint64_t column_working_bytes() {
  return sizeof(RunModel<Model::strong>);
}

}  // namespace coffret::bwt
