/* The hidden folder in which an output is built.
 *
 * Its process holds a lock on a file inside it. The system drops the lock however that process
 * ends, so a folder whose lock is free was left by a run that was killed. */
#pragma once

#include "base/arena.h"

/* Clears `parent` of this user's abandoned folders, and makes a new one in it. Returns its path and
 * sets `*lock`, or returns NULL and sets errno. */
const char *pk_draft_folder_make(pk_arena *arena, const char *parent, int *lock);

/* Removes the folder with all that it holds, and gives up its lock. */
void pk_draft_folder_remove(const char *folder, int lock);
