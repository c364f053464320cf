/* A test's own temporary folder, and memory that lasts as long as the test.
 *
 * Register a test with sandbox_test(). It then runs inside a new, empty folder, so it can use plain
 * file names. Whatever a support function returns is released when the test ends. A test that needs
 * no folder can use scratch_test(). With PERKAL_TEST_KEEP set, folders are named and kept. */
#pragma once

#include <stdbool.h>

#include "support/testing.h"

int sandbox_enter(void **state);
int sandbox_leave(void **state);
int scratch_release(void **state);

#define sandbox_test(test) cmocka_unit_test_setup_teardown(test, sandbox_enter, sandbox_leave)
#define scratch_test(test) cmocka_unit_test_teardown(test, scratch_release)

/* Calls `release(object)` when the test ends, latest first. Returns `object`. */
void *defer(void *object, void (*release)(void *));
/* Zeroed memory. */
void *scratch(size_t count, size_t item_bytes);
char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

void write_file(const char *path, const char *text);
char *read_file(const char *path);
bool file_exists(const char *path);
/* Hidden ones too. */
size_t count_files(const char *folder);
