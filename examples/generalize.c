/* Generalizes one file under the default rules. With Perkal installed:
 *
 *     cc generalize.c $(pkg-config --cflags --libs perkal) -o generalize
 *     ./generalize dalmatia.gpkg 1:2000000 map.gpkg
 */
#include <stdio.h>

#include <perkal/perkal.h>

int main(int argc, char **argv) {
    if (argc != 4) {
        fprintf(stderr, "usage: %s INPUT SCALE OUTPUT.gpkg\n", argv[0]);
        return 2;
    }
    const char *inputs[] = {argv[1]};
    pk_job job = {.size = sizeof job, .inputs = inputs, .input_count = 1, .output = argv[3]};
    pk_rules *rules = NULL;
    pk_error error;
    bool met = false;

    pk_status status = pk_rules_load(NULL, &rules, &error);
    if (status == PK_OK)
        status = pk_rules_set_scale(rules, argv[2], &error);
    if (status == PK_OK)
        status = pk_generalize(&job, rules, &met, &error);
    pk_rules_free(rules);

    if (status != PK_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    printf("%s %s the specification\n", job.output, met ? "meets" : "falls short of");
    return 0;
}
