// Extracting the contents of files, one after another, to a sink.
#include <coffret/reader.hpp>

#include "extract/extraction.hpp"
#include "reader/reader_state.hpp"

#include <algorithm>

namespace coffret {
namespace {

class SinkReceiver final : public extract::FileReceiver {
 public:
  SinkReceiver(Sink& sink, const Reporter& reporter) : sink_{sink}, reporter_{reporter} {}

  void open(unsigned /*worker*/, bool /*is_one_step*/) override {}

  void write(std::uint64_t offset, ByteView bytes) override {
    fill_with_zeros_to(offset);
    sink_.write(bytes);
    written_bytes_ += bytes.size();
  }

  extract::Remarks finish(std::uint64_t size_bytes) override {
    fill_with_zeros_to(size_bytes);
    return {};
  }

 private:
  void fill_with_zeros_to(std::uint64_t offset) {
    const Bytes zeros(std::min(offset - written_bytes_, format::mebibyte));
    while (written_bytes_ < offset) {
      reporter_.check_cancelled();
      const std::size_t count = std::min<std::uint64_t>(zeros.size(), offset - written_bytes_);
      sink_.write(ByteView{zeros}.first(count));
      written_bytes_ += count;
    }
  }

  Sink& sink_;
  const Reporter& reporter_;
  std::uint64_t written_bytes_ = 0;
};

}  // namespace

ReadSummary Reader::extract(Sink& sink, const ExtractOptions& options) const {
  return state_->named([&] {
    const std::unique_ptr<reader::Job> job = state_->start_job(options.paths, options.exclude);
    extract::Extraction extraction{job->context(), extract::ContentDelivery::Mode::in_order, options.max_output_bytes};

    extraction.run([&](const format::Piece& piece) {
      const std::string& path = piece.entry.path;
      extraction.keep_for_links();

      format::Piece target;
      const bool is_link = piece.entry.type == EntryType::hard_link;
      if (is_link && !extraction.attempt(path, [&] { target = extraction.link_target(piece.entry); })) {
        return;
      }

      if (const format::Piece& file = is_link ? target : piece; file.entry.type == EntryType::file) {
        extraction.send_file(file, path, std::make_unique<SinkReceiver>(sink, state_->context().reporter));
      }
    });

    state_->warn_of_tail();
    const ReadSummary summary = extraction.finish();
    sink.finish();
    return summary;
  });
}

}  // namespace coffret
