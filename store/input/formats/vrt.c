/* Virtual layers. GDAL lists the files of plain ones alone, and not those of a union, of a warped
 * layer or of one virtual layer within another. */
#define _XOPEN_SOURCE 700 // NOLINT: realpath is outside base POSIX

#include <cpl_conv.h>
#include <cpl_minixml.h>
#include <cpl_string.h>

#include "store/gdal.h"
#include "store/input/formats/opening.h"

enum { MOST_NESTING = 8 };

typedef struct walker {
    const char *folder; /* of the file */
    unsigned nesting;
    char **sources;
    bool has_gml;
} walker;

static bool is_read_by(const char *name, const char *driver) {
    return GDALIdentifyDriverEx(name, GDAL_OF_VECTOR, (const char *[]){driver, NULL}, NULL) != NULL;
}

static char *walk_file(walker *outer, const char *name);

static void forbid_gfs(CPLXMLNode *layer) {
    CPLXMLNode *options = CPLGetXMLNode(layer, "OpenOptions");
    CPLXMLNode *option =
        CPLCreateXMLNode(options ? options : CPLCreateXMLNode(layer, CXT_Element, "OpenOptions"),
                         CXT_Element, "OOI");
    CPLAddXMLAttributeAndValue(option, "key", "WRITE_GFS");
    CPLCreateXMLNode(option, CXT_Text, "NO");
}

/* Makes the source independent of the place of the file, and writes out a virtual one. */
// NOLINTNEXTLINE(misc-no-recursion): MOST_NESTING
static void take_source(walker *w, CPLXMLNode *layer) {
    const char *given = CPLGetXMLValue(layer, "SrcDataSource", NULL);
    if (!given)
        return;
    bool is_relative = CPLTestBool(CPLGetXMLValue(layer, "SrcDataSource.relativeToVRT", "0"));
    size_t prefix = STARTS_WITH_CI(given, "CSV:") ? strlen("CSV:") : 0;
    char *name = CPLStrdup(CPLSPrintf(
        "%.*s%s", (int)prefix, given,
        is_relative ? CPLProjectRelativeFilename(w->folder, given + prefix) : given + prefix));
    w->sources = CSLAddString(w->sources, name);
    /* After a driver's prefix, the file may be anywhere in the text. */
    if (is_relative && strchr(given, ':'))
        w->sources =
            CSLAddString(w->sources, CPLProjectRelativeFilename(w->folder, strchr(given, ':') + 1));
    if (VSIIsLocal(name) && is_read_by(name, "GML")) {
        forbid_gfs(layer);
        w->has_gml = true;
    }
    char *inner = walk_file(w, name);
    CPLSetXMLValue(layer, "SrcDataSource", inner ? inner : name);
    CPLSetXMLValue(layer, "SrcDataSource.#relativeToVRT", "0");
    CPLFree(inner);
    CPLFree(name);
}

// NOLINTNEXTLINE(misc-no-recursion): GDAL's parser limits the depth
static void walk(walker *w, CPLXMLNode *node) {
    for (; node; node = node->psNext) {
        if (node->eType != CXT_Element)
            continue;
        /* Its joins may name further files. */
        if (EQUAL(node->pszValue, "SrcSQL"))
            w->sources = CSLAddString(w->sources, CPLGetXMLValue(node, "", ""));
        take_source(w, node);
        walk(w, node->psChild);
    }
}

/* The rewritten XML, for CPLFree; NULL if `name` is no virtual layer. */
// NOLINTNEXTLINE(misc-no-recursion): MOST_NESTING
static char *walk_file(walker *outer, const char *name) {
    const char *xml = name + strspn(name, " \t\r\n");
    if (outer->nesting == MOST_NESTING || !VSIIsLocal(name) || !is_read_by(name, "OGR_VRT"))
        return NULL;
    CPLXMLNode *tree = *xml == '<' ? CPLParseXMLString(xml) : CPLParseXMLFile(name);
    char *real = *xml == '<' ? NULL : realpath(name, NULL);
    char *folder = CPLStrdup(*xml == '<' ? "" : CPLGetPath(real ? real : name));
    walker own = {folder, outer->nesting + 1, outer->sources, outer->has_gml};
    walk(&own, tree);
    outer->sources = own.sources;
    outer->has_gml = own.has_gml;
    CPLXMLNode *root = CPLSearchXMLNode(tree, "=OGRVRTDataSource");
    char *text = root ? CPLSerializeXMLTree(root) : NULL;
    CPLDestroyXMLNode(tree);
    CPLFree(folder);
    free(real);
    return text;
}

pk_names pk_vrt_sources(pk_arena *arena, const char *name) {
    walker w = {0};
    CPLFree(walk_file(&w, name));
    return pk_take_names(arena, w.sources);
}

void pk_vrt_prepare(const pk_opening *job, pk_address *address) {
    walker w = {0};
    char *text = walk_file(&w, address->path);
    char **kept = text && w.has_gml ? CSLAddString(NULL, text) : NULL;
    CSLDestroy(w.sources);
    CPLFree(text);
    pk_names rewritten = pk_take_names(job->arena, kept);
    address->path = rewritten.count ? rewritten.items[0] : address->path;
}
