/* What operators do to the faces of a coverage. Each gives its trial an exchange of ground. */
#pragma once

#include "measures/cover/exchange.h"
#include "operators/registry.h"

/* A face that is too small, or a narrow part of a face. */
typedef struct pk_face_part {
    pk_mosaic *mosaic;
    pk_index_list cells;
    uint16_t class_index;
    bool is_small_face;
    double stake; /* the cells that its choice is about, against which costs are weighed */
} pk_face_part;

/* The classes beside a part that may have its ground: the most similar first, and of those the one
 * with the longest border. In the scratch. */
typedef struct pk_face_neighbour {
    double distance, border;
    uint16_t class_index;
} pk_face_neighbour;
typedef PK_LIST(pk_face_neighbour) pk_face_neighbours;
pk_face_neighbours pk_neighbours_of_part(const pk_face_part *part);

/* Why a part may go to no neighbour, or NULL. */
const char *pk_reason_to_stay(const pk_face_part *part);

pk_exchange *pk_begin_exchange(const pk_view *trial, bool grows);
/* Takes the draft back, and gives it to the trial if there is anything in it. */
void pk_end_exchange(pk_view *trial, pk_exchange *exchange, const char *remark);

/* `neighbour` counts from 1. */
const char *pk_merge_face(pk_view *trial, double neighbour);
const char *pk_join_like_faces(pk_view *trial);
/* `margin` is the share by which it ends above the least area. */
const char *pk_enlarge_face(pk_view *trial, double margin);
const char *pk_widen_part(pk_view *trial, pk_arguments *arguments);
