#include "workflows/run/outlines.h"

#include "measures/shape/neatline.h"
#include "measures/shape/steps.h"

void pk_run_study_outlines(pk_run *run, pk_limits *limits) {
    pk_neatline *neatline = PK_ZEROED(&run->arena, pk_neatline, 1);
    for (size_t i = 0; i < run->spec.limit_count; i++) {
        pk_limits *own = &limits[i];
        const pk_limits *first = &limits[run->layer_rules[own->layer]];
        if (own == first)
            pk_find_neatline(&run->arena, &run->scratch, &run->dataset, own->layer, pk_epsilon(own),
                             neatline);
        own->pixel_size = own != first ? first->pixel_size
                                       : pk_pixel_size(&run->scratch, &run->dataset, own->layer,
                                                       pk_largest_step(own->max_shift));
    }
    run->dataset.neatline = neatline->sides.count ? neatline : NULL;
}
