/* How libperkal reports failure. The library prints nothing but an output named "-", and never
 * exits. */
#ifndef PERKAL_STATUS_H
#define PERKAL_STATUS_H

typedef enum pk_status {
    PK_OK = 0,
    PK_BAD_USAGE, /* arguments that cannot work, such as an output that already exists */
    PK_BAD_RULES,
    PK_BAD_INPUT,
    PK_IO_FAILED,
    PK_NO_MEMORY,
    PK_CANCELLED,
} pk_status;

enum { PK_ERROR_MESSAGE_BYTES = 1024 };

/* Owned by the caller, filled by the call that fails: one line with file, place and cause. */
typedef struct pk_error {
    pk_status status;
    char message[PK_ERROR_MESSAGE_BYTES];
} pk_error;

#endif
