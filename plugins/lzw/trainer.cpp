#include "lzw/trainer.hpp"

#include "lzw/code_packing.hpp"
#include "lzw/parser.hpp"
#include "lzw/phrase_table.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <random>

namespace coffret::lzw {
namespace {

using Pieces = std::vector<plugin::Input>;
using Phrases = std::vector<Phrase>;

/// Beyond its first few kilobytes a block has learnt its own phrases, so longer samples count as several.
constexpr std::size_t sample_piece_bytes = 4096;
constexpr std::size_t max_training_bytes = std::size_t{4} << 20;

/// A phrase that only one piece uses says nothing about other data.
constexpr std::uint32_t min_users = 2;

constexpr int first_rounds = 8;
constexpr int rounds_per_width = 3;

/// Cuts the samples into pieces, and picks enough of them in an order that is mixed but always the same.
Pieces pick_pieces(std::span<const plugin::Input> samples) {
  Pieces pieces;
  for (const plugin::Input sample : samples) {
    for (std::size_t start = 0; start < sample.size(); start += sample_piece_bytes) {
      pieces.push_back(sample.subspan(start, std::min(sample_piece_bytes, sample.size() - start)));
    }
  }

  // std::shuffle would differ between standard libraries.
  std::mt19937_64 random;
  std::size_t count = 0;
  for (std::size_t bytes = 0; count < pieces.size() && bytes < max_training_bytes; ++count) {
    std::swap(pieces[count], pieces[count + random() % (pieces.size() - count)]);
    bytes += pieces[count].size();
  }

  pieces.resize(count);
  return pieces;
}

/// The phrases so far, and longer ones on trial.
class Candidates {
 public:
  explicit Candidates(const Phrases& phrases) {
    for (const Phrase& phrase : phrases) {
      find_or_add(phrase);
    }
  }

  bool is_full() const { return next_code() == std::uint32_t{1} << max_code_bits; }

  /// Adds what LZW would learn from the piece.
  void grow(plugin::Input piece, std::size_t max_phrase_bytes) {
    Code code = piece.front();
    std::size_t phrase_bytes = 1;

    for (std::size_t position = 1; position < piece.size() && !is_full(); ++position) {
      const std::uint32_t new_code = next_code();
      const std::uint32_t longer = phrase_bytes < max_phrase_bytes ? find_or_add({code, piece[position]}) : new_code;
      code = static_cast<Code>(longer == new_code ? piece[position] : longer);
      phrase_bytes = longer == new_code ? 1 : phrase_bytes + 1;
    }
  }

  /// The `count` phrases that the most pieces use. Whoever uses a phrase passes through its prefix, and ties go to the
  /// lower code, so every prefix is among them and comes first.
  Phrases most_used(const Pieces& pieces, std::size_t count) const {
    const std::vector<std::uint32_t> users = count_users(pieces);
    std::vector<Code> ranking(phrases_.size());
    std::iota(ranking.begin(), ranking.end(), byte_codes);
    std::stable_sort(ranking.begin(), ranking.end(), [&](Code left, Code right) { return users[left] > users[right]; });

    std::vector<Code> new_codes(next_code());
    std::iota(new_codes.begin(), new_codes.begin() + byte_codes, 0);

    Phrases kept;
    for (const Code code : ranking) {
      if (kept.size() == count || users[code] < min_users) {
        break;
      }

      const Phrase& phrase = phrases_[code - byte_codes];
      new_codes[code] = static_cast<Code>(byte_codes + kept.size());
      kept.push_back({new_codes[phrase.prefix], phrase.last_byte});
    }

    return kept;
  }

 private:
  std::uint32_t next_code() const { return byte_codes + static_cast<std::uint32_t>(phrases_.size()); }

  std::uint32_t find_or_add(Phrase phrase) {
    const std::uint32_t code = table_.find_or_add(phrase.prefix, phrase.last_byte, next_code());
    if (code == next_code()) {
      phrases_.push_back(phrase);
    }
    return code;
  }

  /// For each code, how many pieces match its phrase. A piece counts once, as it would learn its own repeats.
  std::vector<std::uint32_t> count_users(const Pieces& pieces) const {
    std::vector<std::uint32_t> users(next_code());
    std::vector<const plugin::Input*> last_user(next_code());

    for (const plugin::Input& piece : pieces) {
      Code code = piece.front();
      for (const std::uint8_t byte : piece.subspan(1)) {
        code = table_.find(code, byte).value_or(byte);
        users[code] += last_user[code] != &piece ? 1 : 0;
        last_user[code] = &piece;
      }
    }

    return users;
  }

  PhraseTable table_{max_code_bits};
  Phrases phrases_;
};

/// Improves a set of phrases by rounds: let them grow on some of the pieces, then keep those that all of them use most.
class Trainer {
 public:
  Trainer(Pieces pieces, std::size_t max_phrase_bytes)
      : pieces_{std::move(pieces)}, max_phrase_bytes_{max_phrase_bytes} {}

  const Phrases& phrases() const { return phrases_; }

  void improve(std::size_t max_phrases, int rounds) {
    for (int round = 0; round < rounds; ++round) {
      Candidates candidates{phrases_};

      for (std::size_t grown = 0; grown < pieces_.size() && !candidates.is_full(); ++grown) {
        candidates.grow(pieces_[next_piece_++ % pieces_.size()], max_phrase_bytes_);
      }

      // Dropping phrases changes where the pieces are cut, so the last ones go after a second count.
      const Candidates shortlist{candidates.most_used(pieces_, max_phrases + max_phrases / 2)};
      phrases_ = shortlist.most_used(pieces_, max_phrases);
    }
  }

  std::size_t coded_bytes() const {
    Parser parser{phrases_, max_code_bits, unlimited_phrase_bytes};
    std::vector<Code> codes;
    std::size_t bytes = 0;

    for (const plugin::Input piece : pieces_) {
      parser.restart();
      codes.clear();
      parser.feed(piece, codes);
      parser.finish(codes);
      bytes += packed_bytes(parser.range(), codes.size());
    }

    return bytes;
  }

 private:
  Pieces pieces_;
  std::size_t max_phrase_bytes_;
  std::size_t next_piece_ = 0;
  Phrases phrases_;
};

/// Leaves a small block room for its own phrases before its codes get wider.
std::size_t phrases_for_width(unsigned bits) {
  const std::size_t codes = std::size_t{1} << bits;
  return codes - byte_codes - std::min<std::size_t>(codes / 4, 256);
}

}  // namespace

std::vector<Phrase> choose_phrases(std::span<const plugin::Input> samples, const TrainingLimits& limits) {
  Trainer trainer{pick_pieces(samples), limits.phrase_bytes};
  trainer.improve(std::min(limits.phrases, phrases_for_width(max_code_bits - 1)), first_rounds);

  const auto cost_bytes = [&] {
    return trainer.coded_bytes() + trainer.phrases().size() * limits.cost_bytes_per_phrase;
  };
  Phrases best = trainer.phrases();
  std::size_t best_cost_bytes = cost_bytes();

  // Half as many phrases make every code a bit shorter.
  for (unsigned bits = max_code_bits - 2; bits >= min_code_bits; --bits) {
    if (phrases_for_width(bits) >= best.size()) {
      continue;
    }

    trainer.improve(phrases_for_width(bits), rounds_per_width);
    const std::size_t narrower_cost_bytes = cost_bytes();
    if (narrower_cost_bytes >= best_cost_bytes) {
      break;
    }

    best = trainer.phrases();
    best_cost_bytes = narrower_cost_bytes;
  }

  return best;
}

}  // namespace coffret::lzw
