/* ESRI Shapefiles through shapelib, which reads them here from memory. */
#include <shapefil.h>
#include <stdlib.h>
#include <string.h>

#include "api/map/vector/features.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/nesting.h"
#include "api/map/vector/sources.h"
#include "api/text.h"

enum {
    HEADER_BYTES = 100,
    LENGTH_AT = 24,
    RECORD_HEADER_BYTES = 8,
    MAX_VERTEX_BYTES = 32, /* x, y, height and measure */
    NESTING_STEPS = 100000000,
    FIELD_NAME_SIZE = 12
};

typedef struct {
    span bytes;
    size_t at;
} stream;

/* shapelib's hooks take no context, so they find the files of this thread's map here. */
static _Thread_local struct { stream shp, shx, dbf; } streams;

static SAFile on_open(const char *name, const char *mode) {
    (void)mode;
    stream *found = NULL;
    if (strcmp(name, "map.shp") == 0) found = &streams.shp;
    if (strcmp(name, "map.shx") == 0) found = &streams.shx;
    if (strcmp(name, "map.dbf") == 0) found = &streams.dbf;
    return (void *)found;
}

static SAOffset on_read(void *out, SAOffset size, SAOffset count, SAFile file) {
    stream *from = (void *)file;
    span rest = text_from(from->bytes, from->at);
    if (size == 0) return 0;
    if (count > rest.size / size) count = rest.size / size;
    if (count > 0) memcpy(out, rest.data, size * count);
    from->at += size * count;
    return count;
}

static SAOffset on_seek(SAFile file, SAOffset offset, int whence) {
    stream *from = (void *)file;
    if (whence == SEEK_SET) from->at = 0;
    if (whence == SEEK_END) from->at = from->bytes.size;
    from->at += offset;
    return 0;
}

static SAOffset on_tell(SAFile file) { return ((stream *)(void *)file)->at; }

static int on_close(SAFile file) {
    ((stream *)(void *)file)->at = 0;
    return 0;
}

static void on_error(const char *message) { (void)message; }

static size_t words_at(span bytes, size_t offset) {
    const uint8_t *b = (const uint8_t *)bytes.data + offset;
    return (size_t)b[0] << 24 | (size_t)b[1] << 16 | (size_t)b[2] << 8 | b[3];
}

static void put_words(char *out, size_t words) {
    for (size_t i = 0; i < 4; i++) out[i] = (char)(words >> (24 - 8 * i));
}

static bool refuse_damaged(reading *in) {
    return refuse(in, "is a damaged Shapefile, or is cut short. Export it again.");
}

/* shapelib needs an index, which people often leave out. Lengths count 16-bit words. */
static bool build_index(reading *in, span shp, buffer *index) {
    if (2 * words_at(shp, LENGTH_AT) > shp.size) return refuse_damaged(in);
    shp.size = 2 * words_at(shp, LENGTH_AT);
    buffer_append(index, shp.data, HEADER_BYTES);
    for (size_t at = HEADER_BYTES; at + RECORD_HEADER_BYTES <= shp.size;) {
        char entry[RECORD_HEADER_BYTES];
        put_words(entry, at / 2);
        put_words(entry + 4, words_at(shp, at + 4));
        buffer_append(index, entry, sizeof entry);
        at += RECORD_HEADER_BYTES + 2 * words_at(shp, at + 4);
    }
    if (index->failed) return problem_no_memory(in->fault);
    put_words(index->data + LENGTH_AT, index->size / 2);
    return true;
}

/* shapelib allocates what the index claims, and would read a record as often as it is listed. */
static bool check_index(reading *in, span shp, span shx) {
    if (shx.size < HEADER_BYTES || 2 * words_at(shx, LENGTH_AT) != shx.size)
        return refuse_damaged(in);
    if ((shx.size - HEADER_BYTES) / RECORD_HEADER_BYTES > MAX_RINGS)
        return refuse_size(in, MAX_RINGS, "has too many shapes; the limit is %d. Send fewer.",
                           MAX_RINGS);
    size_t total = 0;
    for (size_t at = HEADER_BYTES; at + RECORD_HEADER_BYTES <= shx.size;
         at += RECORD_HEADER_BYTES) {
        size_t size = 2 * words_at(shx, at + 4);
        total += size;
        if (total > shp.size) return refuse_damaged(in);
        if (size / MAX_VERTEX_BYTES > MAX_VERTICES + MAX_RINGS) return refuse_vertices(in);
    }
    return true;
}

static bool draw_polygons(sketch *drawn, const SHPObject *shape, long *steps_left) {
    if (shape->nVertices > MAX_VERTICES) return refuse_vertices(drawn->in);
    oarp_point *points = malloc((size_t)shape->nVertices * sizeof *points);
    oarp_ring *rings = malloc((size_t)shape->nParts * sizeof *rings);
    bool done = points && rings;
    for (int i = 0; done && i < shape->nVertices; i++)
        points[i] = (oarp_point){shape->padfX[i], shape->padfY[i]};
    /* shapelib has checked that each part starts after the one before, and has a point. */
    for (int i = 0; done && i < shape->nParts; i++) {
        int start = shape->panPartStart[i];
        int end = i + 1 < shape->nParts ? shape->panPartStart[i + 1] : shape->nVertices;
        rings[i] = (oarp_ring){points + start, (size_t)(end - start), false};
    }
    done = done ? draw_nested_rings(drawn, rings, (size_t)shape->nParts, steps_left)
                : problem_no_memory(drawn->in->fault);
    free(points);
    free(rings);
    return done;
}

static bool draw_lines(sketch *drawn, const SHPObject *shape) {
    bool done = true;
    for (int i = 0, part = 0; done && shape->nParts > 0 && i < shape->nVertices; i++) {
        bool opens = i == 0 || (part < shape->nParts && shape->panPartStart[part] == i);
        part += opens;
        done = (!opens || sketch_begin_ring(drawn, RING_LINE)) &&
               sketch_add_point(drawn, (oarp_point){shape->padfX[i], shape->padfY[i]});
    }
    return done;
}

static bool draw_shape(sketch *drawn, const SHPObject *shape, long *steps_left) {
    int type = shape->nSHPType;
    if (type == SHPT_POLYGON || type == SHPT_POLYGONZ || type == SHPT_POLYGONM)
        return shape->nParts == 0 || shape->nVertices == 0 ||
               draw_polygons(drawn, shape, steps_left);
    if (type == SHPT_ARC || type == SHPT_ARCZ || type == SHPT_ARCM) return draw_lines(drawn, shape);
    if (shape->nVertices > 0)
        sketch_add_mark(drawn, (oarp_point){shape->padfX[0], shape->padfY[0]});
    return type == SHPT_NULL || shape->nVertices > 0 || refuse_damaged(drawn->in);
}

static bool read_labels(sketch *drawn, DBFHandle table, int record) {
    for (int field = 0; table && field < DBFGetFieldCount(table); field++) {
        char name[FIELD_NAME_SIZE];
        DBFGetFieldInfo(table, field, name, NULL, NULL);
        const char *value = DBFReadStringAttribute(table, record, field);
        if (!value) return refuse_damaged(drawn->in);
        sketch_label(drawn, text_span(name), text_span(value));
    }
    return true;
}

static bool read_records(sketch *drawn, SHPHandle shapes, DBFHandle table) {
    int count = 0;
    SHPGetInfo(shapes, &count, NULL, NULL, NULL);
    long steps_left = NESTING_STEPS;
    for (int record = 0; record < count; record++) {
        if (table && record < DBFGetRecordCount(table) && DBFIsRecordDeleted(table, record))
            continue;
        if (!read_labels(drawn, table, record)) return false;
        SHPObject *shape = SHPReadObject(shapes, record);
        if (!shape) return refuse_damaged(drawn->in);
        bool done = draw_shape(drawn, shape, &steps_left);
        SHPDestroyObject(shape);
        if (!done || !sketch_end_feature(drawn)) return false;
    }
    return true;
}

static bool read_streams(sketch *drawn, span shp, span shx, span dbf) {
    streams.shp = (stream){shp, 0};
    streams.shx = (stream){shx, 0};
    streams.dbf = (stream){dbf, 0};
    SAHooks hooks = {.FOpen = on_open,
                     .FRead = on_read,
                     .FSeek = on_seek,
                     .FTell = on_tell,
                     .FClose = on_close,
                     .Error = on_error,
                     .Atof = atof};
    SHPHandle shapes = SHPOpenLL("map", "rb", &hooks);
    DBFHandle table = dbf.size > 0 ? DBFOpenLL("map", "rb", &hooks) : NULL;
    bool done = shapes && (table || dbf.size == 0) ? read_records(drawn, shapes, table)
                                                   : refuse_damaged(drawn->in);
    if (table) DBFClose(table);
    if (shapes) SHPClose(shapes);
    return done;
}

bool shapefile_read(sketch *drawn, const file_list *files, map_file *shapes) {
    reading *in = drawn->in;
    set_format(in, "shapefile");
    span shp = shapes->content;
    if (shp.size < HEADER_BYTES) return refuse_damaged(in);
    files_companion(files, shapes, FILE_OTHER,
                    "cpg"); /* names that are not UTF-8 are taken as Windows-1252 */
    const map_file *index = files_companion(files, shapes, FILE_SHX, "shx");
    const map_file *table = files_companion(files, shapes, FILE_DBF, "dbf");
    buffer built = {0};
    bool done = index || build_index(in, shp, &built);
    span shx = index ? index->content : buffer_span(&built);
    done = done && check_index(in, shp, shx) &&
           read_streams(drawn, shp, shx, table ? table->content : text_span(""));
    buffer_free(&built);
    return done && read_prj_beside(drawn, files, shapes);
}
