#include "base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/locale.h"
#include "base/pages.h"

/* Under AddressSanitizer, unused bytes are poisoned so that overruns inside a block are caught. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
enum { RED_ZONE_BYTES = 16 };
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)(start), (void)(bytes))
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes) ((void)(start), (void)(bytes))
enum { RED_ZONE_BYTES = 0 };
#endif

enum { ALIGNMENT_BYTES = 16, FIRST_CAPACITY = 8 };
/* Fresh memory costs ten times as much to fill as used memory, so an arena keeps some. */
enum { MOST_SPARE_BYTES = 48 << 20 };
/* Most arenas stay small, so the first block is malloc's. The next come from the system. */
enum { FIRST_BLOCK_BYTES = 1 << 20, BLOCK_BYTES = (2 << 20) - ALIGNMENT_BYTES };
/* Spare room after a large array, so that a small one that follows needs no new block. */
enum { TAIL_BYTES = 1 << 18 };

struct pk_arena_block {
    pk_arena_block *earlier;
    size_t size_bytes;
    alignas(ALIGNMENT_BYTES) unsigned char bytes[];
};

static void free_block(pk_arena_block *block) {
    ASAN_UNPOISON_MEMORY_REGION(block->bytes, block->size_bytes);
    if (block->size_bytes == FIRST_BLOCK_BYTES)
        free(block);
    else
        pk_pages_give_back(block, sizeof *block + block->size_bytes);
}

static void free_blocks(pk_arena_block *block) {
    while (block) {
        pk_arena_block *earlier = block->earlier;
        free_block(block);
        block = earlier;
    }
}

void pk_arena_free(pk_arena *arena) {
    free_blocks(arena->block);
    free_blocks(arena->spare);
    *arena = (pk_arena){.on_failure = arena->on_failure};
}

void pk_arena_trim(pk_arena *arena) {
    free_blocks(arena->spare);
    arena->spare = NULL;
}

typedef struct guarded_arena {
    pk_arena *arena;
    jmp_buf *outer; /* its `on_failure` before the try */
} guarded_arena;

/* A try in progress. An arena's `on_failure` points to the first member of one. */
typedef struct trap {
    jmp_buf landing;
    guarded_arena *guarded;
    size_t count;
} trap;

static void guard(trap *self, pk_arena *arena) {
    if (!arena || arena->on_failure == &self->landing)
        return;
    self->guarded[self->count++] = (guarded_arena){arena, arena->on_failure};
    arena->on_failure = &self->landing;
}

/* The work may allocate from any arena of the enclosing try. A failure there must land here too, or
 * it would jump over this try's caller and the handles that it holds. */
pk_status pk_arena_try(pk_arena *arena, pk_arena *other, pk_status (*work)(void *context),
                       void *context, pk_error *error) {
    const trap *outer = (const trap *)(void *)arena->on_failure;
    size_t inherited = outer ? outer->count : 0;
    guarded_arena guarded[inherited + 2];
    trap self = {.guarded = guarded};
    guard(&self, arena);
    guard(&self, other);
    for (size_t i = 0; i < inherited; i++)
        guard(&self, outer->guarded[i].arena);
    pk_status status;
    pk_locale_enter();
    if (setjmp(self.landing) == 0)
        status = work(context);
    else
        status = pk_fail(error, PK_NO_MEMORY, "out of memory");
    pk_locale_leave();
    for (size_t i = 0; i < self.count; i++)
        self.guarded[i].arena->on_failure = self.guarded[i].outer;
    return status;
}

_Noreturn void pk_arena_fail(pk_arena *arena) {
    if (!arena->on_failure)
        abort(); /* a bug: every entry to the library sets up a try */
    longjmp(*arena->on_failure, 1);
}

/* The smallest spare block that is large enough, or NULL. */
static pk_arena_block *take_spare(pk_arena *arena, size_t least_bytes) {
    pk_arena_block **best = NULL;
    for (pk_arena_block **link = &arena->spare; *link; link = &(*link)->earlier)
        if ((*link)->size_bytes >= least_bytes &&
            (!best || (*link)->size_bytes < (*best)->size_bytes))
            best = link;
    pk_arena_block *block = best ? *best : NULL;
    if (block)
        *best = block->earlier;
    return block;
}

/* Frees as much spare memory as it allocates, so that spares do not raise the peak. */
static pk_arena_block *new_block(pk_arena *arena, size_t least_bytes) {
    for (size_t freed_bytes = 0; arena->spare && freed_bytes < least_bytes;) {
        pk_arena_block *spare = take_spare(arena, 0);
        freed_bytes += spare->size_bytes;
        free_block(spare);
    }
    bool first = !arena->block && least_bytes <= FIRST_BLOCK_BYTES;
    size_t size_bytes = least_bytes > BLOCK_BYTES ? least_bytes + TAIL_BYTES : BLOCK_BYTES;
    size_bytes = first ? FIRST_BLOCK_BYTES : size_bytes;
    pk_arena_block *block = (first ? malloc : pk_pages_take)(sizeof *block + size_bytes);
    if (!block)
        pk_arena_fail(arena);
    block->size_bytes = size_bytes;
    ASAN_POISON_MEMORY_REGION(block->bytes, size_bytes);
    return block;
}

static void open_block(pk_arena *arena, size_t least_bytes) {
    pk_arena_block *block = take_spare(arena, least_bytes);
    if (!block)
        block = new_block(arena, least_bytes);
    block->earlier = arena->block;
    arena->block = block;
    arena->used_bytes = 0;
}

void *pk_arena_alloc(pk_arena *arena, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        pk_arena_fail(arena);
    size_t padded = (bytes + RED_ZONE_BYTES + ALIGNMENT_BYTES - 1) & ~(size_t)(ALIGNMENT_BYTES - 1);
    if (!arena->block || padded > arena->block->size_bytes - arena->used_bytes)
        open_block(arena, padded);
    void *start = arena->block->bytes + arena->used_bytes;
    arena->used_bytes += padded;
    ASAN_UNPOISON_MEMORY_REGION(start, bytes);
    return start;
}

void *pk_arena_zeroed(pk_arena *arena, size_t count, size_t size) {
    void *items = pk_arena_alloc(arena, count, size);
    return memset(items, 0, count * size);
}

void *pk_arena_copy(pk_arena *arena, const void *items, size_t count, size_t size) {
    void *copy = pk_arena_alloc(arena, count, size);
    return count ? memcpy(copy, items, count * size) : copy;
}

void *pk_arena_grow(pk_arena *arena, void *items, size_t *capacity, size_t size) {
    size_t larger = *capacity ? 2 * *capacity : FIRST_CAPACITY;
    void *grown = pk_arena_alloc(arena, larger, size);
    if (*capacity)
        memcpy(grown, items, *capacity * size);
    *capacity = larger;
    return grown;
}

char *pk_arena_printf(pk_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    size_t bytes = length > 0 ? (size_t)length + 1 : 1;
    char *text = pk_arena_zeroed(arena, bytes, 1);
    va_start(arguments, format);
    (void)vsnprintf(text, bytes, format, arguments);
    va_end(arguments);
    return text;
}

pk_arena_mark pk_arena_here(const pk_arena *arena) {
    return (pk_arena_mark){arena->block, arena->used_bytes};
}

static size_t spare_bytes(const pk_arena *arena) {
    size_t bytes = 0;
    for (const pk_arena_block *block = arena->spare; block; block = block->earlier)
        bytes += block->size_bytes;
    return bytes;
}

void pk_arena_rewind(pk_arena *arena, pk_arena_mark mark) {
    while (arena->block != mark.block) {
        pk_arena_block *block = arena->block;
        arena->block = block->earlier;
        if (spare_bytes(arena) + block->size_bytes > MOST_SPARE_BYTES) {
            free_block(block);
        } else {
            ASAN_POISON_MEMORY_REGION(block->bytes, block->size_bytes);
            block->earlier = arena->spare;
            arena->spare = block;
        }
    }
    arena->used_bytes = mark.used_bytes;
    if (mark.block)
        ASAN_POISON_MEMORY_REGION(mark.block->bytes + mark.used_bytes,
                                  mark.block->size_bytes - mark.used_bytes);
}
