#include "perkal/segment.h"

#include "workflows/run/delivery.h"
#include "workflows/run/piles.h"
#include "workflows/segment/analysis.h"

typedef struct request {
    const pk_rules *rules;
    pk_segmentation found;
} request;

static bool is_legible(const pk_segmentation *found) {
    for (size_t i = 0; i < found->segments.count; i++)
        if (found->segments.items[i].class_name[0] != 'D')
            return false;
    return true;
}

static pk_status segment(pk_run *run, void *context) {
    request *asked = context;
    double started = pk_clock_seconds();
    PK_OR_RETURN(pk_run_load(run, asked->rules));
    PK_OR_RETURN(pk_run_check_knots(run));
    double loaded = pk_clock_seconds();
    pk_status status = pk_analyse(run, &asked->found);
    pk_arena_free(&run->scratch);
    if (status)
        return status;

    double worked = pk_clock_seconds();
    pk_result result = pk_run_result(run);
    PK_OR_RETURN(pk_output_begin(&run->output, &run->arena, run->error));
    PK_OR_RETURN(pk_segmentation_write(&asked->found, &result, &run->output, run->error));
    pk_run_write_styles(run, NULL);
    pk_run_write_record(run, asked->rules,
                        (pk_run_record){.command = "segment",
                                        .met = is_legible(&asked->found),
                                        .reading_seconds = loaded - started,
                                        .working_seconds = worked - loaded,
                                        .writing_since = worked});
    return PK_OK;
}

pk_status pk_segment_map(const pk_job *job, const pk_rules *rules, unsigned options,
                         pk_error *error) {
    if (options & ~(unsigned)PK_SEGMENT_WITH_TREE)
        return pk_fail(error, PK_BAD_USAGE, "this release does not know the options %u", options);
    request asked = {.rules = rules, .found.has_tree = options & PK_SEGMENT_WITH_TREE};
    return pk_run_deliver(job, segment, &asked, pk_summary_of_segments, error);
}
