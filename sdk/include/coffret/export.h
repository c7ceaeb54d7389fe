/* Marks what libcoffret exports. All else in the library is hidden. Neither macro is for programs to use. */
#ifndef COFFRET_EXPORT_H
#define COFFRET_EXPORT_H

#define COFFRET_API __attribute__((visibility("default")))

/* For the private members and nested types of an exported class, which would otherwise be exported with it. */
#define COFFRET_HIDDEN __attribute__((visibility("hidden")))

#endif
