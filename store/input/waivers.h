/* Files of waivers: CSV, or a GeoPackage whose violations have been marked. docs/waivers.md has
 * the columns. */
#pragma once

#include "base/message.h"
#include "model/waiver.h"
#include "store/database.h"
#include "store/monitor.h"

/* Appends those that hold at the scale. `checks` are the names that a waiver may give. `database`
 * is closed, and is for this call to use. */
pk_status pk_waivers_read(pk_monitor *monitor, pk_database *database, const char *path,
                          pk_names checks, double scale_denominator, pk_waivers *waivers,
                          pk_error *error);
