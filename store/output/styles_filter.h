/* The filters of a QGIS style, in QGIS's language of expressions. */
#pragma once

#include "store/symbology.h"

/* For each class, what selects its features; empty if that is all of the layer. */
const char **pk_style_filters(pk_database *database, pk_arena *arena,
                              const pk_symbology *symbology);
