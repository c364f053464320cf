/* Memory straight from the system. Unlike malloc's it leaves the process when it is given back, and
 * a large amount comes in huge pages, which spares a fault for every 4 KiB. */
#pragma once

#include <stddef.h>

enum { PK_HUGE_PAGE_BYTES = 2 << 20 };

/* NULL if there is no memory. */
void *pk_pages_take(size_t bytes);
void pk_pages_give_back(void *pages, size_t bytes);
