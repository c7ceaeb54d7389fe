#include "delta/columns.hpp"

#include <array>
#include <utility>

namespace coffret::delta {
namespace {

/// Reads and writes numbers of one width and byte order. The folds unroll, and compilers merge adjacent bytes.
template <bool IsBigEndian, class Positions>
struct Number;

template <bool IsBigEndian, std::size_t... Position>
struct Number<IsBigEndian, std::index_sequence<Position...>> {
  static constexpr std::size_t width_bytes = sizeof...(Position);

  static constexpr std::size_t shift(std::size_t position) {
    return 8 * (IsBigEndian ? width_bytes - 1 - position : position);
  }

  static std::uint64_t load(const std::uint8_t* first, std::size_t step_bytes = 1) {
    return ((std::uint64_t{first[Position * step_bytes]} << shift(Position)) | ...);
  }

  static void store(std::uint64_t number, std::uint8_t* first, std::size_t step_bytes = 1) {
    ((first[Position * step_bytes] = static_cast<std::uint8_t>(number >> shift(Position))), ...);
  }
};

/// The arithmetic of each order, without a branch. Bits above the field's width are never stored, so they may be wrong.
class Predictor {
 public:
  Predictor(unsigned order, History history)
      : value_mask_{order >= 1 ? ~std::uint64_t{0} : 0},
        difference_mask_{order >= 2 ? ~std::uint64_t{0} : 0},
        bias_{value_mask_ & 0x8080808080808080},
        history_{history} {}

  std::uint64_t to_digits(std::uint64_t value) {
    const std::uint64_t difference = value - history_.value;
    const std::uint64_t residue = difference - history_.difference;
    history_ = {value & value_mask_, difference & difference_mask_};
    return (residue + bias_) ^ bias_;
  }

  std::uint64_t from_digits(std::uint64_t digits) {
    const std::uint64_t difference = (digits ^ bias_) - bias_ + history_.difference;
    const std::uint64_t value = difference + history_.value;
    history_ = {value & value_mask_, difference & difference_mask_};
    return value;
  }

  History history() const { return history_; }

 private:
  std::uint64_t value_mask_;
  std::uint64_t difference_mask_;
  std::uint64_t bias_;
  History history_;
};

template <std::size_t WidthBytes, bool IsBigEndian, bool IsRelative>
struct FieldKernel {
  using Value = Number<IsBigEndian, std::make_index_sequence<WidthBytes>>;
  using Digits = Number<false, std::make_index_sequence<WidthBytes>>;

  static std::uint64_t base(const std::uint8_t* place) { return IsRelative ? Value::load(place - WidthBytes) : 0; }

  static History split(Predictor predictor, std::size_t record_count, Strided<const std::uint8_t> records,
                       Strided<std::uint8_t> columns) {
    for (std::size_t record = 0; record < record_count; ++record) {
      const std::uint8_t* place = records.first + record * records.step_bytes;
      Digits::store(predictor.to_digits(Value::load(place) - base(place)), columns.first + record, columns.step_bytes);
    }
    return predictor.history();
  }

  static History join(Predictor predictor, std::size_t record_count, Strided<const std::uint8_t> columns,
                      Strided<std::uint8_t> records) {
    for (std::size_t record = 0; record < record_count; ++record) {
      std::uint8_t* place = records.first + record * records.step_bytes;
      Value::store(predictor.from_digits(Digits::load(columns.first + record, columns.step_bytes)) + base(place),
                   place);
    }
    return predictor.history();
  }
};

struct Kernel {
  using Function = History(Predictor, std::size_t, Strided<const std::uint8_t>, Strided<std::uint8_t>);

  Function* split;
  Function* join;
};

template <std::size_t... Index>
constexpr auto make_kernels(std::index_sequence<Index...> /*indexes*/) {
  return std::array{Kernel{FieldKernel<Index / 4 + 1, (Index & 2) != 0, (Index & 1) != 0>::split,
                           FieldKernel<Index / 4 + 1, (Index & 2) != 0, (Index & 1) != 0>::join}...};
}

const Kernel& kernel_for(const Field& field) {
  static constexpr auto kernels = make_kernels(std::make_index_sequence<4 * max_field_bytes>{});
  return kernels[4 * (field.width_bytes - 1) + (field.is_big_endian ? 2 : 0) + (field.is_relative ? 1 : 0)];
}

}  // namespace

void split_field(const Field& field, std::size_t record_count, Strided<const std::uint8_t> records,
                 Strided<std::uint8_t> columns, History& history) {
  history = kernel_for(field).split({field.order, history}, record_count, records, columns);
}

void join_field(const Field& field, std::size_t record_count, Strided<const std::uint8_t> columns,
                Strided<std::uint8_t> records, History& history) {
  history = kernel_for(field).join({field.order, history}, record_count, columns, records);
}

}  // namespace coffret::delta
