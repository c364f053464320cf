#define _XOPEN_SOURCE 700 // NOLINT: nftw is outside base POSIX

#include "store/output/draft_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char PREFIX[] = ".perkal-draft-";
static const char UNIQUE_PART[] = "XXXXXX";
static const char LOCK_NAME[] = ".lock";
enum { MOST_ATTEMPTS = 8, MOST_OPEN_FOLDERS = 4 };

static bool join(char path[PATH_MAX], const char *folder, const char *name) {
    if (snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX)
        return true;
    errno = ENAMETOOLONG;
    return false;
}

static int open_lock(const char *folder) {
    char path[PATH_MAX];
    return join(path, folder, LOCK_NAME)
               ? open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR)
               : -1;
}

static int remove_content(const char *path, const struct stat *file, int kind, struct FTW *place) {
    (void)file;
    (void)kind;
    if (place->level > 1 || (place->level == 1 && strcmp(path + place->base, LOCK_NAME) != 0))
        (void)remove(path);
    return 0;
}

/* The lock's file goes last: from then on, another process can take the folder. */
void pk_draft_folder_remove(const char *folder, int lock) {
    char path[PATH_MAX];
    nftw(folder, remove_content, MOST_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    if (join(path, folder, LOCK_NAME))
        unlink(path);
    close(lock);
    rmdir(folder);
}

static bool is_unlinked(int file) {
    struct stat state;
    return fstat(file, &state) == 0 && state.st_nlink == 0;
}

static void remove_if_abandoned(const char *folder) {
    struct stat state;
    if (lstat(folder, &state) != 0 || !S_ISDIR(state.st_mode) || state.st_uid != geteuid())
        return;
    int lock = open_lock(folder);
    if (lock < 0)
        return;
    if (flock(lock, LOCK_EX | LOCK_NB) == 0 && !is_unlinked(lock))
        pk_draft_folder_remove(folder, lock);
    else
        close(lock);
}

static void sweep(const char *parent) {
    DIR *listing = opendir(parent);
    if (!listing)
        return;
    char path[PATH_MAX];
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (strncmp(entry->d_name, PREFIX, strlen(PREFIX)) == 0 &&
            strlen(entry->d_name) == strlen(PREFIX) + strlen(UNIQUE_PART) &&
            join(path, parent, entry->d_name))
            remove_if_abandoned(path);
    closedir(listing);
}

/* False if another run's sweep came between making the folder and locking it. Where the file
 * system has no locks, no sweep can take the folder either. */
static bool keep(int lock) {
    bool taken = flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (!taken && !is_unlinked(lock))
        return true;
    close(lock);
    errno = EBUSY;
    return false;
}

const char *pk_draft_folder_make(pk_arena *arena, const char *parent, int *lock) {
    sweep(parent);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        char *folder = mkdtemp(pk_arena_printf(arena, "%s/%s%s", parent, PREFIX, UNIQUE_PART));
        if (!folder)
            return NULL;
        *lock = open_lock(folder);
        if (*lock >= 0 && keep(*lock))
            return folder;
        int cause = errno;
        rmdir(folder);
        errno = cause;
        if (cause != ENOENT && cause != EBUSY)
            return NULL;
    }
    return NULL;
}
