/* Marks what libcoffret exports. All else in the library is hidden. */
#ifndef COFFRET_EXPORT_H
#define COFFRET_EXPORT_H

#define COFFRET_API __attribute__((visibility("default")))

#endif
