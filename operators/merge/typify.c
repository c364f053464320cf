/* One symbol stands for those that it collides with, and moves to their middle. */
#include "operators/buildings/block.h"
#include "operators/displace/setting.h"
#include "operators/merge/islets.h"

enum { DISTANCE, PULL, REACH };

static bool is_among_members(const void *context, pk_point place) {
    const pk_point_setting *group = context;
    for (size_t i = 0; i < group->members.count; i++)
        if (pk_is_parted(group->around, group->around->symbols.items[group->members.items[i]].place,
                         place))
            return false;
    return !pk_is_parted(group->around, group->symbol->place, place);
}

static pk_point middle_of(const pk_point_setting *group, double pull) {
    const pk_symbol *all = group->around->symbols.items, *own = group->symbol;
    pk_point offset = {0, 0};
    for (size_t i = 0; i < group->members.count; i++)
        offset = pk_add(offset, pk_sub(all[group->members.items[i]].place, own->place));
    offset = pk_scale(offset, pull / (double)(group->members.count + 1));
    pk_displacement task = {.home = own->home,
                            .max_shift = own->limits->max_shift,
                            .start = own->place,
                            .wish = pk_add(own->place, offset),
                            .range = pk_norm(offset),
                            .allows = is_among_members,
                            .context = group};
    pk_box box = pk_box_around(task.wish, task.range + pk_symbol_spacing(own, own));
    PK_TREE_EACH (search, &group->around->symbols.tree, box)
        if (&all[search.item] != own && !all[search.item].is_gone)
            PK_PUSH(group->around->working->scratch, task.bars,
                    pk_bar_of_symbol(own, &all[search.item]));
    return pk_displace(&task).place;
}

static const char *apply(pk_view *trial, pk_arguments *arguments) {
    if (trial->kind == PK_FOR_BLOCK)
        return pk_thin_houses(trial, &arguments->values[REACH], true);
    if (trial->kind == PK_FOR_ISLETS)
        return pk_typify_islets(trial, &arguments->values[DISTANCE]);
    const pk_point_setting *group = trial->subject;
    pk_point middle = middle_of(group, pk_argument(arguments, PULL, 1));
    arguments->values[DISTANCE] = pk_distance(group->symbol->place, middle);
    pk_change_symbol(trial, group->symbol, middle);
    for (size_t i = 1; i < trial->features.count; i++)
        pk_change_retire(trial, trial->features.items[i], PK_MERGED, group->symbol->feature);
    trial->remark = "one symbol in their midst stands for them all";
    return NULL;
}

const pk_operator pk_typify_operator = {
    .name = "typify",
    .summary = "Shows symbols that collide, crowded houses or islets by fewer in their midst",
    .action = "show them by fewer",
    .parameters = {{"distance", PK_QUANTITY_LENGTH, .meaning = "How far it moved"},
                   {"pull", PK_QUANTITY_SHARE, 0, 100,
                    "How much of the way to their middle it goes"},
                   PK_HOUSE_REACH_PARAMETER},
    .result_count = 1,
    .kinds = PK_FOR_SYMBOLS | PK_FOR_BLOCK | PK_FOR_ISLETS,
    .apply = apply,
};
