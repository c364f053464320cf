/* Data that cannot be read where it is: streams, which allow no seeking, and gzip. */
#include <cpl_conv.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "store/input/formats/opening.h"
#include "store/output/output.h"

static const char GZIP_MARK[] = "\x1f\x8b";
static const char *const SIDE_FILES[] = {"csvt", "prj", "xsd", "gfs", NULL};

static bool begins_with(pk_bytes content, const char *mark) {
    return content.count >= strlen(mark) && memcmp(content.start, mark, strlen(mark)) == 0;
}

/* Some drivers go by the extension alone. The rest know their own JSON and XML. */
static const char *extension_for(pk_bytes content) {
    static const char *const kinds[][2] = {
        {GZIP_MARK, ".gz"}, {"PK\3\4", ".zip"}, {"SQLite format", ".gpkg"},
        {"fgb\3", ".fgb"},  {"{", ".json"},     {"\x1e", ".json"},
        {"<", ".xml"}};
    while (content.count && *content.start && strchr("\xef\xbb\xbf \t\r\n", *content.start))
        content = (pk_bytes){content.start + 1, content.count - 1};
    for (size_t i = 0; i < PK_COUNT(kinds); i++)
        if (begins_with(content, kinds[i][0]))
            return kinds[i][1];
    /* A binary file, such as OSM's, has a zero in its first bytes. */
    return content.count && !*content.start ? ".pbf" : ".csv";
}

static void name_by_content(const pk_opening *job, const char **path) {
    const char *named =
        pk_arena_printf(job->arena, "%s%s", *path, extension_for(pk_memory_bytes(*path)));
    VSIRename(*path, named);
    *path = named;
}

static const char *new_file(const pk_opening *job, const char *name) {
    return pk_path_within(job->arena, pk_memory_place(&job->source->memory, job->arena), name);
}

static pk_status take_stream(const pk_opening *job, const char **path) {
    const char *copy = new_file(job, "stdin");
    FILE *stream = strcmp(*path, "-") == 0 ? stdin : fopen(*path, "rbe");
    bool is_whole = stream && pk_memory_take_stream(copy, stream);
    if (stream && stream != stdin)
        (void)fclose(stream);
    if (!is_whole || !pk_memory_bytes(copy).count)
        return pk_fail(job->error, PK_BAD_INPUT, "%s: %s", job->name,
                       is_whole ? "there is nothing to read; a stream can be read only once"
                                : "cannot be read");
    *path = copy;
    name_by_content(job, path);
    return PK_OK;
}

static pk_status gunzip(const pk_opening *job, const char **path) {
    const char *plain =
        pk_arena_printf(job->arena, "%.*s", (int)(strlen(*path) - strlen(".gz")), *path);
    const char *copy = new_file(job, pk_file_name(plain));
    if (!pk_memory_copy(copy, pk_arena_printf(job->arena, "/vsigzip/%s", *path)))
        return pk_fail(job->error, PK_BAD_INPUT,
                       "%s: cannot be unpacked: it is not gzip, or is damaged or cut short",
                       job->name);
    *path = copy;
    if (!strchr(pk_file_name(copy), '.'))
        name_by_content(job, path);
    return pk_copy_side_files(job, *path, plain, SIDE_FILES);
}

pk_status pk_unpack(const pk_opening *job, const char **path) {
    struct stat file;
    bool exists = stat(*path, &file) == 0;
    bool is_stream = strcmp(*path, "-") == 0 || (exists && S_ISFIFO(file.st_mode));
    if (is_stream)
        PK_OR_RETURN(take_stream(job, path));
    return (exists || is_stream) && pk_has_extension(*path, ".gz") && !pk_is_archive(*path)
               ? gunzip(job, path)
               : PK_OK;
}
