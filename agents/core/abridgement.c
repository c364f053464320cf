#include "agents/core/abridgement.h"

void pk_history_abridge(pk_arena *arena, pk_history *history) {
    if (history->detail == PK_HISTORY_FULL)
        return;
    pk_arena_mark mark = pk_arena_here(arena);
    uint32_t *new_ids = PK_ZEROED(arena, uint32_t, history->states.count + 1);
    uint32_t kept = 0;
    for (size_t i = 0; i < history->states.count; i++) {
        pk_state_record state = history->states.items[i];
        if (!pk_history_keeps(history, &state) && !state.change_count)
            continue;
        state.parent_id = new_ids[state.parent_id];
        history->states.items[kept] = state;
        new_ids[i + 1] = ++kept;
    }
    history->states.count = kept;
    pk_arena_rewind(arena, mark);
    if (history->detail != PK_HISTORY_NONE)
        return;
    history->agents.count = 0;
    for (size_t i = 0; i < history->violations.count; i++)
        history->violations.items[i].agent_id = 0;
}
