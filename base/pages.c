#define _DEFAULT_SOURCE // NOLINT: MAP_ANONYMOUS and madvise are outside base POSIX
#include "base/pages.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

/* A huge page is cleared whole, and a virtual machine may first have to fetch it from its host.
 * That pays only for large arrays. */
enum { LEAST_BYTES_FOR_HUGE_PAGES = 3 * PK_HUGE_PAGE_BYTES };

static size_t padding(size_t bytes, size_t unit) {
    return (unit - bytes % unit) % unit;
}

/* A huge page must start at a multiple of its size, so more is mapped and the ends are cut off. */
void *pk_pages_take(size_t bytes) {
    bytes += padding(bytes, (size_t)sysconf(_SC_PAGESIZE));
    char *mapped = mmap(NULL, bytes + PK_HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    size_t before = padding((uintptr_t)mapped, PK_HUGE_PAGE_BYTES);
    if (before)
        munmap(mapped, before);
    munmap(mapped + before + bytes, PK_HUGE_PAGE_BYTES - before);
#ifdef MADV_HUGEPAGE
    if (bytes >= LEAST_BYTES_FOR_HUGE_PAGES)
        madvise(mapped + before, bytes, MADV_HUGEPAGE);
#endif
    return mapped + before;
}

void pk_pages_give_back(void *pages, size_t bytes) {
    munmap(pages, bytes);
}
