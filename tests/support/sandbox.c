#include "support/sandbox.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct deferred {
    struct deferred *earlier;
    void *object;
    void (*release)(void *);
} deferred;

static deferred *latest;
static const char *folder_of_test;

void *defer(void *object, void (*release)(void *)) {
    deferred *entry = malloc(sizeof *entry);
    require(entry, "out of memory");
    *entry = (deferred){latest, object, release};
    latest = entry;
    return object;
}

int scratch_release(void **state) {
    (void)state;
    while (latest) {
        deferred *entry = latest;
        latest = entry->earlier;
        entry->release(entry->object);
        free(entry);
    }
    return 0;
}

void *scratch(size_t count, size_t item_bytes) {
    void *memory = calloc(count ? count : 1, item_bytes);
    require(memory, "out of memory");
    return defer(memory, free);
}

char *text_of(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t bytes = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = scratch(bytes, 1);
    va_start(arguments, format);
    (void)vsnprintf(text, bytes, format, arguments);
    va_end(arguments);
    return text;
}

int sandbox_enter(void **state) {
    (void)state;
    const char *parent = getenv("TMPDIR");
    folder_of_test = mkdtemp(text_of("%s/perkal-test-XXXXXX", parent ? parent : "/tmp"));
    return folder_of_test ? chdir(folder_of_test) : -1;
}

static bool is_entry(const struct dirent *entry) {
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

static int remove_tree(const char *path) {
    struct stat status;
    DIR *folder = lstat(path, &status) == 0 && S_ISDIR(status.st_mode) ? opendir(path) : NULL;
    if (folder) {
        for (const struct dirent *entry; (entry = readdir(folder));)
            if (is_entry(entry))
                remove_tree(text_of("%s/%s", path, entry->d_name));
        closedir(folder);
    }
    return remove(path);
}

int sandbox_leave(void **state) {
    int failed = chdir("/");
    if (getenv("PERKAL_TEST_KEEP"))
        print_message("kept %s\n", folder_of_test);
    else
        failed |= remove_tree(folder_of_test);
    return failed | scratch_release(state);
}

void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    require(file, "cannot create %s", path);
    bool written = fputs(text, file) >= 0;
    require(fclose(file) == 0 && written, "cannot write %s", path);
}

char *read_file(const char *path) {
    struct stat status;
    require(stat(path, &status) == 0, "there is no %s", path);
    size_t bytes = (size_t)status.st_size;
    char *text = scratch(bytes + 1, 1);
    FILE *file = fopen(path, "rb");
    require(file, "cannot open %s", path);
    bool whole = fread(text, 1, bytes, file) == bytes;
    require(fclose(file) == 0 && whole, "cannot read %s", path);
    return text;
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

size_t count_files(const char *folder) {
    DIR *listing = opendir(folder);
    require(listing, "cannot list %s", folder);
    size_t count = 0;
    for (const struct dirent *entry; (entry = readdir(listing));)
        count += is_entry(entry);
    closedir(listing);
    return count;
}
