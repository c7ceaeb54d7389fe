// What `plugin bench` measures: a codec or a chain, each step of which is installed or is a library that the user
// names.
#pragma once

#include "analysis/trial.hpp"
#include "parsing/arguments.hpp"

namespace coffret::cli {

/// From the first operand, and --dictionary.
TrialChain bench_subject(const Arguments& arguments);

/// The subject, and then the installed codecs, for which its libraries stand in. Each filter has zstd behind it.
std::vector<TrialChain> bench_field(const TrialChain& subject, const CodecRegistry& registry);

}  // namespace coffret::cli
