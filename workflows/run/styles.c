#include "workflows/run/styles.h"

#include "store/output/styles.h"

void pk_run_write_styles(pk_run *run, const pk_dataset *map) {
    const pk_spec *spec = &run->spec;
    double *widths_mm = PK_NEW(&run->arena, double, spec->limit_count);
    for (size_t i = 0; i < spec->limit_count; i++)
        widths_mm[i] = spec->limits[i].line_width / spec->ground_per_mm;
    pk_styles_write(&run->tables, &run->arena,
                    &(pk_styling){map, widths_mm, run->layer_rules, spec->scale_denominator});
}
