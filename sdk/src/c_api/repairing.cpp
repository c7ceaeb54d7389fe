// The C functions that mend an archive.
#include <coffret/coffret.h>
#include <coffret/repair.hpp>

#include "c_api/arguments.hpp"
#include "c_api/callbacks.hpp"
#include "c_api/handles.hpp"
#include "c_api/observer.hpp"
#include "c_api/replies.hpp"

struct coffret_repair {
  std::shared_ptr<coffret::RandomAccessSource> input;  // unless the repair has its own
  coffret::Repair repair;
};

namespace coffret::c_api {
namespace {

static_assert(COFFRET_OUTLOOK_INTACT == static_cast<int>(RepairOutlook::intact) &&
              COFFRET_OUTLOOK_REPAIRABLE == static_cast<int>(RepairOutlook::repairable) &&
              COFFRET_OUTLOOK_BEYOND_REACH == static_cast<int>(RepairOutlook::beyond_reach) &&
              COFFRET_OUTLOOK_NO_RECORDS == static_cast<int>(RepairOutlook::no_records) &&
              COFFRET_OUTLOOK_LOOSE_TAIL == static_cast<int>(RepairOutlook::loose_tail));

const Repair& repair_of(const coffret_repair* handle) {
  return required(handle, "the repair")->repair;
}

SelfWiping<RepairOptions> repair_options_of(const coffret_repair_options* pointer) {
  const coffret_repair_options given = sized_copy(pointer, "coffret_repair_options");
  check_flags(given.flags, COFFRET_REPAIR_REPLACE);

  RepairOptions options{.replace = (given.flags & COFFRET_REPAIR_REPLACE) != 0,
                        .ask_passphrase = passphrase_question_of(given.observer),
                        .threads = given.threads,
                        .codecs = registry_of(given.codecs),
                        .name = text_or_empty(given.name),
                        .observer = observer_of(given.observer),
                        .memory_bytes = given.memory_bytes};
  return with_passphrase(options, given.passphrase);
}

}  // namespace
}  // namespace coffret::c_api

using namespace coffret;
using namespace coffret::c_api;

coffret_status coffret_repair_open(const char* path, const coffret_repair_options* options, coffret_repair** repair) {
  return hand_over(repair, [&] {
    return make_handle<coffret_repair>(nullptr, Repair{required(path, "the path"), repair_options_of(options)});
  });
}

coffret_status coffret_repair_open_storage(const coffret_storage* storage, const coffret_repair_options* options,
                                           coffret_repair** repair) {
  return hand_over(repair, [&] {
    const auto input = std::make_shared<CallbackStorage>(storage);
    return make_handle<coffret_repair>(input, Repair{*input, repair_options_of(options)});
  });
}

coffret_status coffret_repair_outlook(const coffret_repair* repair, uint32_t* outlook) {
  return guarded([&] {
    *required(outlook, "the pointer for the outlook") = static_cast<std::uint32_t>(repair_of(repair).outlook());
  });
}

coffret_status coffret_repair_write(const coffret_repair* repair, const char* path) {
  return guarded([&] { repair_of(repair).write(required(path, "the path")); });
}

coffret_status coffret_repair_write_to_sink(const coffret_repair* repair, const coffret_sink* sink) {
  return guarded([&] {
    CallbackSink output{sink};
    repair_of(repair).write(output);
  });
}

void coffret_repair_free(coffret_repair* repair) {
  delete repair;
}
