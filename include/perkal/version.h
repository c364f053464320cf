#ifndef PERKAL_VERSION_H
#define PERKAL_VERSION_H

#define PK_VERSION "0.1.0"

/* The version of the library that is linked, which may be later than PK_VERSION. */
const char *pk_version(void);

#endif
