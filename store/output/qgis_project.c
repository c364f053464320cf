#include "store/output/qgis_project.h"

#include <cpl_vsi.h>
#include <string.h>

#include "base/text.h"
#include "store/memory_folder.h"

static const char *const GEOMETRY_TYPES[PK_MARK_COUNT] = {
    [PK_MARK_AREA] = "Polygon", [PK_MARK_LINE] = "LineString", [PK_MARK_POINT] = "Point"};

typedef struct project {
    pk_database *database;
    pk_arena *arena;
    pk_text_buffer text;
} project;

#define ADD(p, ...)                                                                                \
    pk_text_add_line((p)->arena, &(p)->text, pk_arena_printf((p)->arena, __VA_ARGS__))

/* A system that WKT 1 cannot hold is in a column of its own, which other files lack. */
static const char *system_of(const project *p, const char *table) {
    pk_query row = pk_query_begin(
        p->database,
        "SELECT (SELECT iif(definition = 'undefined', definition_12_063, definition) "
        "FROM gpkg_spatial_ref_sys WHERE srs_id = own), "
        "(SELECT 'EPSG:' || organization_coordsys_id "
        "FROM gpkg_spatial_ref_sys WHERE srs_id = own AND organization = 'EPSG') "
        "FROM (SELECT srs_id AS own, NULL AS definition_12_063 FROM gpkg_contents "
        "WHERE table_name = ? AND srs_id > 0)",
        PK_VALUES(pk_text(table)));
    const char *element = "<spatialrefsys/>";
    if (pk_query_next(row) && pk_query_text(row, 0))
        element = pk_arena_printf(p->arena,
                                  "<spatialrefsys><wkt>%s</wkt><authid>%s</authid></spatialrefsys>",
                                  pk_xml_text(p->arena, pk_query_text(row, 0)),
                                  pk_query_text(row, 1) ? pk_query_text(row, 1) : "");
    pk_query_end(row);
    return element;
}

static void add_view(project *p) {
    const char *system = system_of(p, "perkal_source");
    ADD(p, "<projectCrs>%s</projectCrs>", system);
    ADD(p, "<properties><SpatialRefSys><ProjectionsEnabled type=\"int\">1</ProjectionsEnabled>"
           "</SpatialRefSys></properties>");
    const char *extent = pk_database_text(
        p->database, p->arena,
        "SELECT printf('xmin=\"%s\" ymin=\"%s\" xmax=\"%s\" ymax=\"%s\"', min_x, min_y, max_x, "
        "max_y) FROM gpkg_contents WHERE table_name = 'perkal_source' AND min_x NOT NULL",
        PK_NO_VALUES);
    if (extent)
        ADD(p,
            "<ProjectViewSettings><DefaultViewExtent %s>%s</DefaultViewExtent>"
            "</ProjectViewSettings>",
            extent, system);
}

/* A layer holds what a style's root does: its attributes, and then its elements. */
static void add_layer(project *p, const char *file_name, const pk_project_layer *layer, size_t id) {
    static const char root[] = "<qgis";
    const char *style = strstr(layer->qml, root) + strlen(root);
    const char *name = pk_xml_text(p->arena, layer->table);
    const char *type = layer->is_one_of_several ? GEOMETRY_TYPES[layer->lowest.mark] : "";
    ADD(p, "<maplayer type=\"vector\"%.*s", (int)(strstr(style, "</qgis>") - style), style);
    ADD(p, "<id>perkal_layer_%zu</id><layername>%s</layername>", id, name);
    ADD(p, "<datasource>./%s|layername=%s%s%s</datasource>", pk_xml_text(p->arena, file_name), name,
        *type ? "|geometrytype=" : "", type);
    ADD(p, "<provider>ogr</provider><srs>%s</srs></maplayer>", system_of(p, layer->table));
}

/* QGIS keeps a project as a zip, in hexadecimal. The arena is not used while the zip exists. */
static void store(project *p) {
    const char *xml = pk_text_finish(p->arena, &p->text);
    const char *zip = pk_arena_printf(p->arena, "/vsimem/perkal-%p.zip", (void *)p);
    const char *member = pk_arena_printf(p->arena, "/vsizip/%s/map.qgs", zip);
    VSILFILE *file = VSIFOpenL(member, "wb");
    bool is_whole = file && VSIFWriteL(xml, strlen(xml), 1, file) == 1;
    if (!file || VSIFCloseL(file) != 0 || !is_whole)
        pk_database_refuse(p->database, "its QGIS project cannot be zipped");
    pk_database_script(p->database, "CREATE TABLE qgis_projects "
                                    "(name TEXT PRIMARY KEY, metadata BLOB, content BLOB)");
    pk_database_run(p->database,
                    "INSERT INTO qgis_projects VALUES ('Map and violations', json_object("
                    "'last_modified_time', strftime('%Y-%m-%dT%H:%M:%S')), lower(hex(?)))",
                    PK_VALUES(pk_blob(pk_memory_bytes(zip))));
    VSIUnlink(zip);
}

void pk_qgis_project_write(pk_database *database, pk_arena *arena, const char *file_name,
                           const pk_project_layer *layers, size_t count) {
    /* A layer of the map may have that name. */
    if (pk_database_holds(database, "qgis_projects"))
        return;
    project p = {database, arena, .text = {0}};
    ADD(&p, "<qgis version=\"3.22.0\">");
    add_view(&p);
    ADD(&p, "<layer-tree-group>");
    for (size_t i = count; i-- > 0;)
        ADD(&p,
            "<layer-tree-layer id=\"perkal_layer_%zu\" name=\"%s\" checked=\"Qt::Checked\" "
            "expanded=\"0\"/>",
            i, pk_xml_text(arena, layers[i].table));
    ADD(&p, "</layer-tree-group><projectlayers>");
    for (size_t i = 0; i < count; i++)
        add_layer(&p, file_name, &layers[i], i);
    ADD(&p, "</projectlayers></qgis>");
    store(&p);
}
