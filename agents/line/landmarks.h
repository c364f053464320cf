/* The places on a source line that agents treat with care. */
#pragma once

#include "agents/line/world.h"
#include "constraints/case.h"
#include "measures/shape/landmarks.h"

/* Fills an arc's corners and critical points; its limits and guide must be known. */
void pk_find_landmarks(pk_world *world, pk_arena *scratch, uint32_t arc);
/* A corner that a merge or a repair has made on a natural line is a kink like any other. */
void pk_forget_made_corners(pk_world *world, pk_arena *scratch, const pk_case_data *source,
                            const pk_spec *spec);

/* The stretch grown to the ends of the segments that it overlaps, if the arc has joints. */
pk_stretch pk_whole_segments(const pk_world *world, pk_stretch stretch);

/* Appends the landmarks from one end of a stretch to the other, ends included, as the stretch
 * counts its stations. */
void pk_landmarks_within(pk_arena *arena, const pk_world *world, pk_landmarks landmarks,
                         pk_stretch stretch, pk_station_list *found);

/* Whether a vertex of the source is still there. A corner that was rounded is no longer one. */
bool pk_is_intact(pk_arena *arena, const pk_world *world, uint32_t arc, double station);

/* The first and last station of each straight of the frame that a stretch meets. A corner where the
 * outline leaves the frame belongs to it only if it is spared and intact. */
pk_station_list pk_frame_along(pk_arena *arena, const pk_world *world, pk_stretch stretch,
                               bool spares_corners);
