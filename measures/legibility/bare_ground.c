#include "measures/legibility/bare_ground.h"

#include "base/sort.h"
#include "base/union_find.h"

enum { FEW = 32 };

typedef struct crossing {
    double x;
    int cover; /* 1 entering a disc, -1 leaving it, 0 crossing the outline */
} crossing;

typedef struct scan {
    double south, step;
    size_t rows;
    size_t *starts; /* of each row's crossings */
    crossing *crossings;
} scan;

typedef struct dash {
    double west, east;
    size_t row;
} dash;

typedef PK_LIST(dash) dash_list;

static size_t first_row_from(const scan *lines, double y) {
    return (size_t)pk_clamp(ceil((y - lines->south) / lines->step - 0.5), 0, (double)lines->rows);
}

static double row_y(const scan *lines, size_t row) {
    return lines->south + ((double)row + 0.5) * lines->step;
}

/* Counts the crossing or, once there is room for crossings, enters it. */
static void note(scan *lines, size_t row, crossing found) {
    if (lines->crossings)
        lines->crossings[--lines->starts[row]] = found;
    else
        lines->starts[row]++;
}

static void cross_ring(scan *lines, pk_line outline) {
    for (size_t i = 1; i < outline.count; i++) {
        pk_point a = outline.points[i - 1];
        pk_point b = outline.points[i];
        size_t end = first_row_from(lines, pk_max(a.y, b.y));
        for (size_t row = first_row_from(lines, pk_min(a.y, b.y)); row < end; row++)
            note(lines, row,
                 (crossing){a.x + (b.x - a.x) * (row_y(lines, row) - a.y) / (b.y - a.y), 0});
    }
}

static void cross_all(scan *lines, const pk_line *rings, size_t ring_count, const pk_circle *discs,
                      size_t disc_count) {
    for (size_t i = 0; i < ring_count; i++)
        cross_ring(lines, rings[i]);
    for (const pk_circle *disc = discs; disc < discs + disc_count; disc++) {
        size_t end = first_row_from(lines, disc->centre.y + disc->radius);
        for (size_t row = first_row_from(lines, disc->centre.y - disc->radius); row < end; row++) {
            double rise = row_y(lines, row) - disc->centre.y;
            double half = sqrt(pk_max(disc->radius * disc->radius - rise * rise, 0));
            note(lines, row, (crossing){disc->centre.x - half, 1});
            note(lines, row, (crossing){disc->centre.x + half, -1});
        }
    }
}

/* Most rows have a handful, for which qsort is slow to start. */
static void sort_row(crossing *row, size_t count) {
    if (count > FEW) {
        qsort(row, count, sizeof *row, pk_compare_doubles); /* by x */
        return;
    }
    for (size_t i = 1; i < count; i++) {
        crossing own = row[i];
        size_t at = i;
        for (; at && row[at - 1].x > own.x; at--)
            row[at] = row[at - 1];
        row[at] = own;
    }
}

static dash_list bare_dashes(pk_arena *arena, const scan *lines) {
    dash_list dashes = {0};
    for (size_t row = 0; row < lines->rows; row++) {
        crossing *at = lines->crossings + lines->starts[row];
        size_t count = lines->starts[row + 1] - lines->starts[row];
        sort_row(at, count);
        bool inside = false;
        int cover = 0;
        for (size_t i = 0; i + 1 < count; i++) {
            inside ^= at[i].cover == 0;
            cover += at[i].cover;
            if (inside && cover == 0 && at[i + 1].x > at[i].x)
                PK_PUSH(arena, dashes, (dash){at[i].x, at[i + 1].x, row});
        }
    }
    return dashes;
}

/* Dashes of neighbouring rows join if they come within a step, or a slanting sliver would fall
 * to pieces. */
static uint32_t *join_dashes(pk_arena *arena, dash_list dashes, double step) {
    uint32_t *sets = pk_sets_create(arena, dashes.count);
    const dash *all = dashes.items;
    for (size_t i = 0, below = 0; i < dashes.count; i++) {
        while (all[below].row + 1 < all[i].row ||
               (all[below].row < all[i].row && all[below].east + step < all[i].west))
            below++;
        for (size_t j = below; all[j].row < all[i].row && all[j].west - step <= all[i].east; j++)
            pk_sets_join(sets, i, j);
    }
    return sets;
}

static pk_patch_list scan_ground(pk_arena *arena, const pk_line *rings, size_t ring_count,
                                 const pk_circle *discs, size_t disc_count, double step) {
    pk_box box = pk_box_empty();
    for (size_t i = 0; i < ring_count; i++)
        box = pk_box_union(box, pk_line_box(rings[i]));
    scan lines = {.south = box.south, .rows = (size_t)((box.north - box.south) / step) + 1};
    lines.step = (box.north - box.south) / (double)lines.rows;
    pk_patch_list patches = {0};
    if (!(lines.step > 0))
        return patches;
    lines.starts = PK_ZEROED(arena, size_t, lines.rows + 1);
    cross_all(&lines, rings, ring_count, discs, disc_count);
    for (size_t row = 1; row <= lines.rows; row++)
        lines.starts[row] += lines.starts[row - 1];
    lines.crossings = PK_NEW(arena, crossing, lines.starts[lines.rows]);
    cross_all(&lines, rings, ring_count, discs, disc_count);

    dash_list dashes = bare_dashes(arena, &lines);
    uint32_t *sets = join_dashes(arena, dashes, step);
    size_t *patch_of = PK_NEW(arena, size_t, dashes.count);
    double *widest = PK_ZEROED(arena, double, dashes.count);
    for (size_t i = 0; i < dashes.count; i++) {
        dash bare = dashes.items[i];
        size_t root = pk_sets_find(sets, i);
        if (root == i) {
            patch_of[i] = patches.count;
            PK_PUSH(arena, patches, (pk_patch){0});
        }
        pk_patch *patch = &patches.items[patch_of[root]];
        patch->area += (bare.east - bare.west) * lines.step;
        if (bare.east - bare.west > widest[root]) {
            widest[root] = bare.east - bare.west;
            patch->place = (pk_point){(bare.west + bare.east) / 2, row_y(&lines, bare.row)};
        }
    }
    return patches;
}

/* The scan is freed where possible: for all of a map's pockets it would take too much memory. */
pk_patch_list pk_bare_ground(pk_arena *arena, const pk_line *rings, size_t ring_count,
                             const pk_circle *discs, size_t disc_count, double step) {
    pk_arena_mark mark = pk_arena_here(arena);
    pk_patch_list patches = scan_ground(arena, rings, ring_count, discs, disc_count, step);
    if (patches.count > FEW)
        return patches;
    pk_patch kept[FEW];
    for (size_t i = 0; i < patches.count; i++)
        kept[i] = patches.items[i];
    pk_arena_rewind(arena, mark);
    return (pk_patch_list){PK_COPY(arena, pk_patch, kept, patches.count), patches.count,
                           patches.count};
}
