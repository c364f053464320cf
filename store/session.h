/* GDAL as the library uses it: silent, writing nothing beside an input, and heard when it warns. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Between these two calls, GDAL prints nothing on this thread. All of store/ must run there. */
void pk_store_enter(void);
void pk_store_leave(void);

/* GDAL's last error message. */
const char *pk_gdal_message(void);

/* Where files go that have no place beside an output. */
const char *pk_temporary_folder(void);

enum { PK_MOST_NOTES = 3, PK_NOTE_BYTES = 400 };

/* What GDAL said. Its last message alone is often "failed", after the one that gave the cause. */
typedef struct pk_gdal_notes {
    size_t count;                             /* of all warnings and errors */
    size_t kept;                              /* of them, the first few that differ */
    char texts[PK_MOST_NOTES][PK_NOTE_BYTES]; /* warnings */
    char failure[PK_NOTE_BYTES];              /* the first error, or "" */
} pk_gdal_notes;

/* Only calls of GDAL may come between the two, since a failure of an arena would skip the second.
 */
void pk_gdal_listen(pk_gdal_notes *notes);
void pk_gdal_stop_listening(void);

/* SpatiaLite sets the whole process's numeric locale when it is loaded. A host that has another
 * than C gets it only where a data set may need it, between these two calls; the second puts the
 * locale back. */
void pk_spatialite_allow(void);
void pk_spatialite_withdraw(void);
