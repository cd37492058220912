/* The passes as an ESRI Shapefile, which shapelib writes here to memory. */
#include <shapefil.h>
#include <stdlib.h>
#include <string.h>

#include "api/json.h"
#include "api/plan/exports/farm/archive.h"
#include "api/plan/exports/passes.h"
#include "api/plan/print.h"
#include "api/request/robots.h"

enum { SHP, SHX, DBF, CPG, PRJ, FILE_COUNT };
enum { ORDER, KIND, ROUTE, ROBOT, ZONE, WIDTH };
enum { COUNT_DIGITS = 9, WIDTH_DIGITS = 10 };

static const char *const KINDS[] = {
    [PASS_STRAIGHT] = "pass", [PASS_TURN] = "turn", [PASS_EDGE] = "edge"};

static const char WGS_84[] =
    "GEOGCS[\"GCS_WGS_1984\",DATUM[\"D_WGS_1984\",SPHEROID[\"WGS_1984\",6378137.0,298.257223563]],"
    "PRIMEM[\"Greenwich\",0.0],UNIT[\"Degree\",0.0174532925199433]]";

typedef struct {
    archive_file *file;
    size_t at;
} stream;

/* shapelib's hooks take no context, so they find the files of this thread's export here. */
static _Thread_local stream streams[FILE_COUNT];

static SAFile on_open(const char *name, const char *mode) {
    (void)mode;
    for (stream *each = streams; each < streams + FILE_COUNT; each++)
        if (strcmp(name, each->file->path) == 0) {
            each->at = 0;
            return (void *)each;
        }
    return NULL;
}

static size_t bytes_ahead(const stream *from, size_t wanted) {
    size_t size = from->file->bytes.size, left = from->at < size ? size - from->at : 0;
    return wanted < left ? wanted : left;
}

static SAOffset on_read(void *out, SAOffset size, SAOffset count, SAFile file) {
    stream *from = (void *)file;
    size_t read = bytes_ahead(from, size * count);
    if (read == 0) return 0;
    memcpy(out, from->file->bytes.data + from->at, read);
    from->at += read;
    return read / size;
}

/* A failure stays in the buffer, where archive_write finds it. */
static SAOffset on_write(void *data, SAOffset size, SAOffset count, SAFile file) {
    stream *to = (void *)file;
    size_t over = bytes_ahead(to, size * count);
    if (over > 0) memcpy(to->file->bytes.data + to->at, data, over);
    buffer_append(&to->file->bytes, (char *)data + over, size * count - over);
    to->at += size * count;
    return count;
}

static SAOffset on_seek(SAFile file, SAOffset offset, int whence) {
    stream *in = (void *)file;
    in->at = offset + (whence == SEEK_SET ? 0 : whence == SEEK_END ? in->file->bytes.size : in->at);
    return 0;
}

static SAOffset on_tell(SAFile file) { return ((stream *)(void *)file)->at; }

static int on_flush_or_close(SAFile file) {
    (void)file;
    return 0;
}

static void on_error(const char *message) { (void)message; }

/* In bytes. A request's names are shorter than the 254 that a column can hold. */
static int longest_name(const export_content *content, const char *list) {
    const json_t *items = json_object_get(content->source->request, list);
    size_t longest = 1;
    for (size_t i = 0; i < json_array_size(items); i++) {
        size_t size = json_string_length(json_object_get(json_array_get(items, i), "name"));
        if (size > longest) longest = size;
    }
    return (int)longest;
}

static bool add_columns(const export_content *content, DBFHandle table) {
    return DBFAddField(table, "order", FTInteger, COUNT_DIGITS, 0) == ORDER &&
           DBFAddField(table, "kind", FTString, (int)strlen(KINDS[0]), 0) == KIND &&
           DBFAddField(table, "route", FTInteger, COUNT_DIGITS, 0) == ROUTE &&
           DBFAddField(table, "robot", FTString, longest_name(content, "fleet"), 0) == ROBOT &&
           DBFAddField(table, "zone", FTString, longest_name(content, "zones"), 0) == ZONE &&
           DBFAddField(table, "width", FTDouble, WIDTH_DIGITS, METRE_PLACES) == WIDTH;
}

static bool write_name(DBFHandle table, int record, int column, const json_t *name) {
    return !name || DBFWriteStringAttribute(table, record, column, json_string_value(name));
}

static bool write_row(const export_content *content, const pass_line *line, DBFHandle table) {
    const json_t *request = content->source->request;
    int record = DBFGetRecordCount(table);
    return DBFWriteIntegerAttribute(table, record, ORDER, record + 1) &&
           DBFWriteStringAttribute(table, record, KIND, KINDS[line->kind]) &&
           DBFWriteIntegerAttribute(table, record, ROUTE, (int)line->route->route) &&
           write_name(table, record, ROBOT,
                      request_robot_field(request, line->route->robot, "name")) &&
           write_name(table, record, ZONE,
                      json_object_get(zone_as_asked(content, line->zone), "name")) &&
           DBFWriteDoubleAttribute(table, record, WIDTH,
                                   request_robot_number(request, "tool_width"));
}

static bool write_line(const export_content *content, const pass_line *line, SHPHandle shapes) {
    size_t count = line->point_count;
    double *degrees = calloc(2 * count, sizeof *degrees);
    bool placed = degrees != NULL;
    for (size_t i = 0; placed && i < count; i++) {
        lonlat place = {0};
        placed = projection_to_lonlat(content->earth, line->points[i], &place);
        degrees[i] = place.lon;
        degrees[count + i] = place.lat;
    }
    SHPObject *shape =
        placed ? SHPCreateSimpleObject(SHPT_ARC, (int)count, degrees, degrees + count, NULL) : NULL;
    bool written = shape && SHPWriteObject(shapes, -1, shape) >= 0;
    SHPDestroyObject(shape);
    free(degrees);
    return written;
}

static void write_passes(const export_content *content, buffer *out) {
    SAHooks hooks = {.FOpen = on_open,
                     .FRead = on_read,
                     .FWrite = on_write,
                     .FSeek = on_seek,
                     .FTell = on_tell,
                     .FFlush = on_flush_or_close,
                     .FClose = on_flush_or_close,
                     .Error = on_error,
                     .Atof = atof};
    SHPHandle shapes = SHPCreateLL("passes", SHPT_ARC, &hooks);
    DBFHandle table = DBFCreateLL("passes", "UTF-8", &hooks);
    bool done = shapes && table && add_columns(content, table);
    for (pass_line line = {0}; pass_next(content, &line, out);)
        done = done && write_line(content, &line, shapes) && write_row(content, &line, table);
    if (table) DBFClose(table);
    if (shapes) SHPClose(shapes);
    out->failed |= !done;
}

bool export_shapefile(const export_content *content, document *file, problem *fault) {
    (void)fault;
    archive_file files[FILE_COUNT] = {[SHP].path = "passes.shp",
                                      [SHX].path = "passes.shx",
                                      [DBF].path = "passes.dbf",
                                      [CPG].path = "passes.cpg",
                                      [PRJ].path = "passes.prj"};
    for (size_t i = 0; i < FILE_COUNT; i++) streams[i] = (stream){&files[i], 0};
    write_passes(content, &file->bytes);
    memset(streams, 0, sizeof streams);
    buffer_text(&files[PRJ].bytes, WGS_84);
    archive_write(files, FILE_COUNT, &file->bytes);
    return true;
}
