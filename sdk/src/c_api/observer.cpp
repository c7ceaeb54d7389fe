#include "c_api/observer.hpp"

#include "c_api/arguments.hpp"
#include "c_api/handles.hpp"
#include "c_api/replies.hpp"

namespace coffret::c_api {
namespace {

void tell_progress(const coffret_observer& table, const Progress& progress) {
  const std::string path{progress.path};
  const coffret_progress told{.struct_size = sizeof told,
                              .entries = progress.entries,
                              .content_bytes = progress.content_bytes,
                              .total_content_bytes = progress.total_content_bytes.value_or(COFFRET_UNKNOWN_SIZE),
                              .archive_bytes = progress.archive_bytes,
                              .path = path.c_str(),
                              .pending_bytes = progress.pending_bytes};
  check_callback(table.on_progress(table.state, &told), "on_progress");
}

void tell_problem(const coffret_observer& table, const Problem& problem) {
  const auto status = static_cast<coffret_status>(problem.error.code());
  const RemedyScope scope{problem.error.remedy()};
  check_callback(table.on_problem(table.state, problem.path.c_str(), status, problem.error.what()), "on_problem");
}

void tell_notice(const coffret_observer& table, const Notice& notice) {
  const RemedyScope scope{notice.remedy};
  if (notice.is_warning && table.on_warning != nullptr) {
    check_callback(table.on_warning(table.state, notice.text.c_str()), "on_warning");
  } else if (table.on_notice != nullptr) {
    check_callback(table.on_notice(table.state, notice.text.c_str()), "on_notice");
  }
}

}  // namespace

Observer observer_of(const coffret_observer* given) {
  const coffret_observer table = sized_copy(given, "coffret_observer");

  Observer observer;
  if (table.on_problem != nullptr) {
    observer.on_problem = [table](const Problem& problem) { tell_problem(table, problem); };
  }
  if (table.on_progress != nullptr) {
    observer.on_progress = [table](const Progress& progress) { tell_progress(table, progress); };
  }
  if (table.on_notice != nullptr) {
    observer.on_notice = [table](const std::string& text) { tell_notice(table, {text}); };
  }
  if (table.on_warning != nullptr) {
    observer.on_warning = [table](const std::string& text) { tell_notice(table, {.text = text, .is_warning = true}); };
  }
  observer.on_notice_with_remedy = [table](const Notice& notice) { tell_notice(table, notice); };
  if (table.on_entry != nullptr) {
    observer.on_entry = [table](const std::string& path) {
      check_callback(table.on_entry(table.state, path.c_str()), "on_entry");
    };
  }
  if (table.on_unused_exclude != nullptr) {
    observer.on_unused_exclude = [table](const std::string& pattern) {
      check_callback(table.on_unused_exclude(table.state, pattern.c_str()), "on_unused_exclude");
    };
  }
  if (table.cancel != nullptr) {
    observer.cancel = &table.cancel->is_requested;
  }
  return observer;
}

AskPassphrase passphrase_question_of(const coffret_observer* given) {
  const coffret_observer table = sized_copy(given, "coffret_observer");
  if (table.ask_passphrase == nullptr) {
    return nullptr;
  }
  return [table] { return optional_text(table.ask_passphrase(table.state)); };
}

}  // namespace coffret::c_api

coffret_status coffret_cancel_create(coffret_cancel** cancel) {
  return coffret::c_api::hand_over(cancel, [] { return std::make_unique<coffret_cancel>(); });
}

void coffret_cancel_request(coffret_cancel* cancel) {
  if (cancel != nullptr) {
    cancel->is_requested = true;
  }
}

void coffret_cancel_free(coffret_cancel* cancel) {
  delete cancel;
}
