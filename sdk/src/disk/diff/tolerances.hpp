// Tolerances are the differences between an archive and the disk that `diff` ignores, because the archive could not
// record the attribute or this user could not restore it.
#pragma once

#include <coffret/entry_tree.hpp>

#include "disk/accounts.hpp"
#include "os/status.hpp"

#include <cstdint>

namespace coffret::disk {

class Tolerances {
 public:
  explicit Tolerances(const EntryTree& archive);

  /// Makes `found`, which is from the disk and has no owner yet, agree with `stored` wherever the difference is
  /// tolerated.
  void apply(const Entry& stored, os::LocalOwner owner, Entry& found);

  /// How many entries belong to this ordinary user, though the archive gives them to another.
  std::uint64_t unrestored_owners() const { return unrestored_owners_; }

  Accounts& accounts() { return accounts_; }

 private:
  void apply_to_owner(const Owner& stored, os::LocalOwner owner, std::uint32_t stored_mode, Entry& found);
  void apply_to_time(const Entry& stored, Entry& found) const;
  void apply_to_attributes(const Entry& stored, Entry& found) const;

  Accounts accounts_;
  std::uint32_t self_;
  Timestamp newest_;
  std::uint32_t tick_nanoseconds_ = 1'000'000'000;  ///< the largest power of ten that divides every stored time
  std::uint64_t unrestored_owners_ = 0;
};

}  // namespace coffret::disk
