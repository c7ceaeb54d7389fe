/* Saves a folder as the next version of an archive, with recovery records. Ctrl-C leaves the archive as it was.
 *
 *   cc backup.c -o backup $(pkg-config --cflags --libs coffret)
 */
#include <coffret/coffret.h>

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

static coffret_cancel* cancel;

static void on_interrupt(int number) {
  (void)number;
  coffret_cancel_request(cancel);
}

static coffret_status show_progress(void* state, const coffret_progress* progress) {
  uint64_t* shown_mebibytes = state;
  if (progress->content_bytes >> 20 != *shown_mebibytes) {
    *shown_mebibytes = progress->content_bytes >> 20;
    fprintf(stderr, "%" PRIu64 " MiB\r", *shown_mebibytes);
  }
  return COFFRET_OK;
}

static coffret_status back_up(const char* folder, const char* archive, coffret_summary* summary) {
  uint64_t shown_mebibytes = 0;
  const coffret_observer observer = {
      .struct_size = sizeof observer, .state = &shown_mebibytes, .on_progress = show_progress, .cancel = cancel};
  const coffret_writer_options options = {.struct_size = sizeof options, .recovery_percent = 5, .observer = &observer};

  coffret_writer* writer;
  coffret_status status = access(archive, F_OK) == 0 ? coffret_writer_append(archive, &options, &writer)
                                                     : coffret_writer_create(archive, &options, &writer);
  if (status == COFFRET_OK) {
    status = coffret_writer_add_tree(writer, folder, NULL);
  }
  if (status == COFFRET_OK) {
    status = coffret_writer_close(writer, summary);
  }

  coffret_writer_free(writer);
  return status;
}

int main(int argc, char** argv) {
  if (argc != 3) {
    fputs("usage: backup FOLDER ARCHIVE\n", stderr);
    return 2;
  }

  coffret_summary summary = {.struct_size = sizeof summary};
  coffret_status status = coffret_cancel_create(&cancel);
  if (status == COFFRET_OK) {
    signal(SIGINT, on_interrupt);
    status = back_up(argv[1], argv[2], &summary);
    signal(SIGINT, SIG_DFL);
  }
  coffret_cancel_free(cancel);

  if (status != COFFRET_OK) {
    fprintf(stderr, "%s\n", coffret_last_error());
    return 1;
  }
  printf("version %" PRIu32 " has %" PRIu64 " entries\n", summary.version, summary.entries);
  return 0;
}
