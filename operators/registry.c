#include "operators/registry.h"

#define ADDRESS(name) &pk_##name##_operator,
const pk_operator *const pk_operators[] = {PK_OPERATORS(ADDRESS) NULL};
