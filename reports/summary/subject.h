/* What a stored run or audit has judged, for a report that is handed in. */
#pragma once

#include "store/database.h"

typedef struct pk_subject_file {
    const char *name;
    const char *sha256; /* NULL if it is no plain file */
    bool is_result;
} pk_subject_file;

typedef struct pk_report_subject {
    const char *name;               /* of its first file */
    const char *stored_in;          /* the name of the file with the findings */
    const char *specification;      /* the rules' name and scale */
    PK_LIST(pk_subject_file) files; /* its own first, then its source's */
} pk_report_subject;

/* The map of a run is the file at `path` itself, which is then read through for its checksum. */
pk_status pk_subject_read(pk_database *database, const char *path, pk_arena *arena,
                          pk_report_subject *subject, pk_error *error);
