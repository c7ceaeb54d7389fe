#include "sdk/support/outcome.hpp"

#include "support/scratch_directory.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::test {

Observer Outcome::observer() {
  return {.on_problem = [this](const Problem& problem) { problems.push_back(problem); },
          .on_notice = [this](const std::string& notice) { notices.push_back(notice); }};
}

void Outcome::record(const std::function<void()>& job) {
  try {
    job();
  } catch (const Error& thrown) {
    error = thrown;
  }
}

testing::AssertionResult Outcome::is_clean() const {
  return testing::AssertionResult{problems.empty() && !error} << transcript();
}

testing::AssertionResult Outcome::reports(ErrorCode code, std::string_view phrase) const {
  const auto fits = [&](const Error& said) {
    return said.code() == code && std::string_view{said.what()}.find(phrase) != std::string_view::npos;
  };

  const bool is_said = (error && fits(*error)) ||
                       std::any_of(problems.begin(), problems.end(), [&](const auto& one) { return fits(one.error); });
  return testing::AssertionResult{is_said} << transcript();
}

bool Outcome::advises(Remedy::Action action) const {
  const auto fits = [&](const Problem& problem) { return problem.error.remedy().action == action; };
  return (error && error->remedy().action == action) || std::any_of(problems.begin(), problems.end(), fits);
}

PathNames Outcome::named() const {
  PathNames paths;
  for (const Problem& problem : problems) {
    paths.insert(problem.path);
  }
  paths.erase("");
  return paths;
}

std::string Outcome::transcript() const {
  std::string text;
  for (const Problem& problem : problems) {
    text += fmt::format("\nproblem {} [{}] {}", static_cast<int>(problem.error.code()), problem.path.substr(0, 80),
                        problem.error.what());
  }
  if (error) {
    text += fmt::format("\nerror {} {}", static_cast<int>(error->code()), error->what());
  }
  return text.empty() ? "nothing was reported" : text;
}

ReaderOptions quick_reading() {
  return {.threads = 1, .codecs = built_codecs()};
}

Outcome read_archive(ByteView archive, Access access, const std::function<ReadSummary(const Reader&)>& job,
                     ReaderOptions options) {
  Outcome outcome;
  options.observer = outcome.observer();
  MemorySource memory{archive};
  Source& stream = memory;

  outcome.record([&] {
    outcome.summary = job(access == Access::file ? Reader{archive, options} : Reader{stream, options});
  });
  return outcome;
}

Outcome test_archive(ByteView archive, Access access, const ReaderOptions& options) {
  return read_archive(archive, access, &Reader::test, options);
}

Outcome extract_archive(ByteView archive, Access access, const ExtractOptions& extracting,
                        const ReaderOptions& options) {
  const ScratchDirectory scratch;
  const auto extract = [&](const Reader& reader) { return reader.extract(scratch.path(), extracting); };

  Outcome outcome = read_archive(archive, access, extract, options);
  outcome.files = files_below(scratch.path());
  return outcome;
}

INSTANTIATE_TEST_SUITE_P(, EitherAccess, testing::Values(Access::file, Access::stream),
                         [](const auto& named) { return named.param == Access::file ? "file" : "stream"; });

}  // namespace coffret::test
