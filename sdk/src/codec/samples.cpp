#include <coffret/samples.hpp>

#include "format/byte_io.hpp"
#include "format/checksum.hpp"
#include "io/file_source.hpp"

#include <algorithm>
#include <limits>
#include <map>

namespace coffret {
namespace {

constexpr std::size_t sample_piece_bytes = std::size_t{32} * 1024;

/// What keeping a piece costs besides its bytes, so that tiny ones stay within the budget too.
constexpr std::size_t piece_overhead_bytes = 128;

}  // namespace

struct Samples::State {
  struct Place {
    std::uint64_t sample = 0;
    std::uint64_t piece = 0;

    /// A lot drawn for the piece. The lowest ranks are kept.
    std::uint64_t rank() const {
      format::ByteWriter place;
      place.fixed(sample);
      place.fixed(piece);
      return format::checksum(place.view());
    }

    friend auto operator<=>(const Place&, const Place&) = default;  // NOLINT(modernize-use-nullptr)
  };

  struct Piece {
    Place place;
    Bytes bytes;
  };

  void consider(const Place& place, ByteView bytes) {
    const std::uint64_t rank = place.rank();
    if (rank >= lowest_dropped_rank) {
      return;
    }

    by_rank.emplace(rank, Piece{place, {bytes.begin(), bytes.end()}});
    kept_bytes += bytes.size();

    while (kept_bytes + by_rank.size() * piece_overhead_bytes > budget_bytes) {
      const auto dropped = by_rank.extract(std::prev(by_rank.end()));
      lowest_dropped_rank = dropped.key();
      kept_bytes -= dropped.mapped().bytes.size();
    }
  }

  /// How many of a sample's pieces must be read to reach the last one that may be kept. Only its start is considered,
  /// as much as the budget, so that a huge file neither is read to its end nor crowds out all others.
  std::uint64_t pieces_worth_reading(std::uint64_t sample, std::uint64_t size_bytes) const {
    std::uint64_t count =
        (std::min<std::uint64_t>(size_bytes, budget_bytes) + sample_piece_bytes - 1) / sample_piece_bytes;
    while (count > 0 && Place{sample, count - 1}.rank() >= lowest_dropped_rank) {
      count -= 1;
    }
    return count;
  }

  std::size_t budget_bytes = 0;
  std::size_t kept_bytes = 0;
  std::uint64_t sample_count = 0;
  std::uint64_t lowest_dropped_rank = std::numeric_limits<std::uint64_t>::max();
  std::multimap<std::uint64_t, Piece> by_rank;
  Bytes room = Bytes(sample_piece_bytes);
};

Samples::Samples(std::size_t budget_bytes) : state_{std::make_unique<State>(State{budget_bytes})} {}

Samples::Samples(Samples&&) noexcept = default;
Samples& Samples::operator=(Samples&&) noexcept = default;
Samples::~Samples() = default;

void Samples::add_bytes(ByteView sample) {
  MemorySource source{sample};
  add_stream(source);
}

void Samples::add_stream(Source& sample, std::optional<std::uint64_t> size_bytes) {
  State::Place place{state_->sample_count++};
  const std::uint64_t piece_count =
      size_bytes ? state_->pieces_worth_reading(place.sample, *size_bytes) : std::numeric_limits<std::uint64_t>::max();

  for (bool has_more = true; has_more && place.piece < piece_count; ++place.piece) {
    const ByteView piece = ByteView{state_->room}.first(io::read_fully(sample, state_->room));
    if (!piece.empty()) {
      state_->consider(place, piece);
    }
    has_more = piece.size() == sample_piece_bytes || sample.skip_hole() > 0;
  }
}

std::vector<ByteView> Samples::pieces() const {
  std::map<State::Place, ByteView> by_place;
  for (const auto& [rank, piece] : state_->by_rank) {
    by_place.emplace(piece.place, piece.bytes);
  }

  std::vector<ByteView> pieces;
  pieces.reserve(by_place.size());
  for (const auto& [place, bytes] : by_place) {
    pieces.push_back(bytes);
  }
  return pieces;
}

std::size_t Samples::size_bytes() const {
  return state_->kept_bytes;
}

}  // namespace coffret
