/* What GDAL passes over in KML without a word. */
#include <cpl_minixml.h>
#include <ctype.h>
#include <string.h>

#include "store/gdal.h"
#include "store/input/formats/opening.h"
#include "store/output/output.h"

typedef struct omission {
    size_t count;
    char example[PK_NOTE_BYTES];
} omission;

typedef struct inspector {
    GDALDatasetH dataset;
    omission links, values, tuples;
} inspector;

static void count(omission *kind, const char *example) {
    if (!kind->count++)
        (void)snprintf(kind->example, sizeof kind->example, "%s", example);
}

/* GDAL makes a field's name of the letters and digits of the name in the file. */
static bool is_same_name(const char *field, const char *name) {
    for (;; field++, name++) {
        while (*field && !isalnum((unsigned char)*field))
            field++;
        while (*name && !isalnum((unsigned char)*name))
            name++;
        if (!*name || tolower((unsigned char)*field) != tolower((unsigned char)*name))
            return !*name && (!*field || isdigit((unsigned char)*field));
    }
}

static bool has_field(GDALDatasetH dataset, const char *name) {
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        for (int k = pk_field_count(layer); k-- > 0;)
            if (is_same_name(pk_field_name(layer, k), name))
                return true;
    }
    return false;
}

/* Decimal commas give a place of four or more numbers, which is read as another place. */
static void inspect_coordinates(inspector *self, const char *text) {
    for (size_t commas = 0, bytes = 0; *text; text++) {
        bool is_space = isspace((unsigned char)*text);
        commas = is_space ? 0 : commas + (*text == ',');
        bytes = is_space ? 0 : bytes + 1;
        if (commas > 2 && isdigit((unsigned char)text[1])) {
            count(&self->tuples, text + 1 - bytes);
            return;
        }
    }
}

// NOLINTNEXTLINE(misc-no-recursion): GDAL's parser limits the depth
static void inspect(inspector *self, const CPLXMLNode *node) {
    for (; node; node = node->psNext) {
        if (node->eType != CXT_Element)
            continue;
        const char *tag =
            node->pszValue + (STARTS_WITH(node->pszValue, "kml:") ? strlen("kml:") : 0);
        if (EQUAL(tag, "NetworkLink"))
            count(&self->links, CPLGetXMLValue(node, "name", ""));
        else if (EQUAL(tag, "coordinates"))
            inspect_coordinates(self, CPLGetXMLValue(node, "", ""));
        else if ((EQUAL(tag, "SimpleData") || EQUAL(tag, "Data")) &&
                 !has_field(self->dataset, CPLGetXMLValue(node, "name", "")))
            count(&self->values, CPLGetXMLValue(node, "name", ""));
        inspect(self, node->psChild);
    }
}

void pk_kml_check(const pk_opening *job, void *dataset, const char *path) {
    if (pk_has_extension(path, ".kmz"))
        path = pk_arena_printf(job->arena, "/vsizip/{%s}/doc.kml", path);
    inspector found = {.dataset = dataset};
    CPLXMLNode *tree = VSIIsLocal(path) ? CPLParseXMLFile(path) : NULL;
    inspect(&found, tree);
    CPLDestroyXMLNode(tree);
    if (found.links.count)
        pk_warn(job->monitor, "%s: %zu links to other files are not followed, such as '%s'",
                job->name, found.links.count, pk_excerpt(job->arena, found.links.example));
    if (found.values.count)
        pk_warn(job->monitor,
                "%s: %zu values are left out, such as '%s', which no <Schema> declares", job->name,
                found.values.count, pk_excerpt(job->arena, found.values.example));
    if (found.tuples.count)
        pk_warn(job->monitor,
                "%s: %zu geometries have more than three numbers to a place, as in '%s'; numbers "
                "need a decimal point, and places a space between them",
                job->name, found.tuples.count, pk_excerpt(job->arena, found.tuples.example));
}
