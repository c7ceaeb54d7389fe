// A file of an archive as a Source, with its holes.
#include <coffret/text.hpp>

#include "catalog/file_content.hpp"
#include "reader/reader_state.hpp"

namespace coffret {
namespace {

/// Names the archive in its errors.
class NamedContent final : public Source {
 public:
  NamedContent(catalog::Lookup& lookup, Entry file, std::string name)
      : content_{lookup, std::move(file)}, name_{std::move(name)} {}

  std::size_t read(ByteSpan buffer) override {
    return with_context(name_, [&] { return content_.read(buffer); });
  }

  std::uint64_t skip_hole() override {
    return with_context(name_, [this] { return content_.skip_hole(); });
  }

 private:
  catalog::FileContent content_;
  std::string name_;
};

}  // namespace

std::unique_ptr<Source> Reader::open(const Entry& entry) const {
  return state_->named([&]() -> std::unique_ptr<Source> {
    catalog::Lookup& lookup = state_->indexed().lookup;
    Entry file = with_context(printable(entry.path), [&] { return lookup.file_behind(entry); });
    return std::make_unique<NamedContent>(lookup, std::move(file), state_->name());
  });
}

}  // namespace coffret
