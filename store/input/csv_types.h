/* Types for the columns of a CSV file. Without them, `population > 900` would compare text. */
#pragma once

/* Before an OGRLayerH is read: a column becomes numeric if that changes none of its values, so a
 * code such as 007 stays text. GDAL's own detection would make it 7. */
void pk_csv_find_numbers(void *layer);
