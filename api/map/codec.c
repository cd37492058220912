/* A map as the database keeps it. After the signature come seven sections:
 *
 *   the map's JSON
 *   the raster's columns, rows, resolution, origin x, origin y and yaw, as doubles
 *   the raster's words
 *   the floor's rings, then its points (see flat_shape)
 *   the drive-only rings, then their points
 *
 * A map with speed limits has the second signature, and goes on with their number, as a double, and
 * for each a limit_header, then its rings and points.
 *
 * A map with paths or rooms has the third signature. It has the number of its limits even if that
 * is 0, and goes on with the paths' rings and points, those of the barred ground, the number of its
 * rooms, and for each its name, rings and points.
 *
 * A map that has any of the following goes on with all of them:
 *
 *   the obstacles' rings and points, then those of the specks
 *   for each area with stripes of its own, a stripes_header, then its rings and points
 *
 * Each is its size, its compressed size, and a Zstandard frame. Numbers take 8 bytes, low first.
 * A change of layout needs a new version in the signature, and must go on reading these. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

#include "api/json.h"
#include "api/map/raster/canvas.h"
#include "api/map/shape.h"
#include "api/text.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Sections are copies of memory.");

/* A map's id is a digest of its bytes, so one that the first layout holds keeps that. */
static const char signature[7] = "oarpmap";
enum { PLAIN = '1', WITH_LIMITS, WITH_PATHS_AND_ROOMS };

enum {
    FASTEST_LEVEL = 1,
    MAX_SECTION_BYTES = 256 << 20,
    MAX_HEADER_VALUES = 10000,
    MAX_LIMITS = 1000
};

typedef struct {
    double columns, rows, resolution, x, y, yaw;
} raster_header;

typedef struct {
    double angle, edge_passes; /* NAN if not given */
} stripes_header;

typedef struct {
    double limit, in_percent;
} limit_header;

static void put_section(buffer *out, const void *data, size_t size) {
    size_t room = ZSTD_compressBound(size);
    void *packed = malloc(room);
    ZSTD_CCtx *context = ZSTD_createCCtx();
    if (packed && context) {
        ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, FASTEST_LEVEL);
        ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1);
        room = ZSTD_compress2(context, packed, room, data, size);
    }
    if (!packed || !context || ZSTD_isError(room)) out->failed = true;
    uint64_t sizes[2] = {size, room};
    buffer_append(out, sizes, sizeof sizes);
    buffer_append(out, packed, room);
    ZSTD_freeCCtx(context);
    free(packed);
}

static void put_buffer(buffer *out, const buffer *content) {
    if (content->failed) out->failed = true;
    put_section(out, content->data, content->size);
}

static void put_shape(buffer *out, const oarp_shape *shape) {
    flat_shape flat = {0};
    for (size_t i = 0; i < shape->ring_count; i++) flat_shape_add(&flat, shape->rings[i]);
    put_buffer(out, &flat.rings);
    put_buffer(out, &flat.points);
    flat_shape_free(&flat);
}

static size_t raster_bytes(const oarp_raster *raster) {
    return raster->rows * row_words(raster->columns) * sizeof *raster->free;
}

static void put_stripes(buffer *out, const map_stripes *stripes) {
    stripes_header header = {stripes->has_angle ? stripes->angle : NAN,
                             stripes->has_edge_passes ? (double)stripes->edge_passes : NAN};
    put_section(out, &header, sizeof header);
    put_shape(out, &stripes->area);
}

static void put_limits(buffer *out, const map *self) {
    double count = (double)self->speed_limit_count;
    put_section(out, &count, sizeof count);
    for (size_t i = 0; i < self->speed_limit_count; i++) {
        limit_header header = {self->speed_limits[i].limit, self->speed_limits[i].in_percent};
        put_section(out, &header, sizeof header);
        put_shape(out, &self->speed_limits[i].area);
    }
}

static void put_paths_and_rooms(buffer *out, const map *self) {
    put_shape(out, &self->paths);
    put_shape(out, &self->barred);
    double count = (double)self->room_count;
    put_section(out, &count, sizeof count);
    for (size_t i = 0; i < self->room_count; i++) {
        put_section(out, self->rooms[i].name, strlen(self->rooms[i].name));
        put_shape(out, &self->rooms[i].area);
    }
}

static void put_extras(buffer *out, const map *self) {
    if (self->obstacles.ring_count + self->specks.ring_count + self->stripes_count == 0) return;
    put_shape(out, &self->obstacles);
    put_shape(out, &self->specks);
    for (size_t i = 0; i < self->stripes_count; i++) put_stripes(out, &self->stripes[i]);
}

bool map_encode(const map *self, buffer *out) {
    char layout = self->speed_limit_count > 0 ? WITH_LIMITS : PLAIN;
    if (self->paths.ring_count + self->room_count > 0) layout = WITH_PATHS_AND_ROOMS;
    buffer_append(out, signature, sizeof signature);
    buffer_append(out, &layout, 1);
    buffer text = {0};
    json_t *json = map_json(self);
    json_write(&text, json);
    json_decref(json);
    put_buffer(out, &text);
    buffer_free(&text);

    const oarp_raster *raster = &self->floor.raster;
    raster_header header = {(double)raster->columns, (double)raster->rows, raster->resolution,
                            raster->origin.x,        raster->origin.y,     raster->yaw};
    put_section(out, &header, sizeof header);
    put_section(out, raster->free, raster_bytes(raster));
    put_shape(out, &self->floor.shape);
    put_shape(out, &self->drive_only);
    if (layout >= WITH_LIMITS) put_limits(out, self);
    if (layout >= WITH_PATHS_AND_ROOMS) put_paths_and_rooms(out, self);
    put_extras(out, self);
    return !out->failed;
}

typedef struct {
    span rest;
    bool out_of_memory;
} decoder;

/* The caller frees `content`, also after a failure. */
static bool take_section(decoder *from, buffer *content) {
    uint64_t sizes[2];
    if (from->rest.size < sizeof sizes) return false;
    memcpy(sizes, from->rest.data, sizeof sizes);
    span packed = text_from(from->rest, sizeof sizes);
    if (sizes[0] > MAX_SECTION_BYTES || sizes[1] > packed.size) return false;
    from->rest = text_from(packed, sizes[1]);
    if (sizes[0] == 0) return true;
    *content = (buffer){.data = malloc(sizes[0]), .size = sizes[0], .capacity = sizes[0]};
    from->out_of_memory = !content->data;
    return content->data &&
           ZSTD_decompress(content->data, sizes[0], packed.data, sizes[1]) == sizes[0];
}

/* In the order that they were stored in. */
static json_t *findings_of(json_t *json) {
    static const char *const names[] = {"labels", "levels", "fields", "specks", "options", NULL};
    json_t *findings = json_object();
    const char *key;
    json_t *value;
    json_object_foreach(json, key, value) {
        for (const char *const *name = names; *name; name++)
            if (strcmp(key, *name) == 0) json_object_set(findings, key, value);
    }
    return findings;
}

static bool fill_from_json(map *self, json_t *json) {
    const char *name = NULL;
    const char *format = NULL;
    json_t *frame = NULL;
    json_t *warnings = NULL;
    double *bounds = self->bounds;
    if (json_unpack(json, "{s:s, s:s, s:F, s:[F, F, F, F], s:o, s:o}", "name", &name, "format",
                    &format, "free_area", &self->free_area, "bounds", &bounds[0], &bounds[1],
                    &bounds[2], &bounds[3], "frame", &frame, "warnings", &warnings) != 0)
        return false;
    text_copy(self->name, sizeof self->name, text_span(name));
    text_copy(self->format, sizeof self->format, text_span(format));
    self->warnings = json_incref(warnings);
    self->findings = findings_of(json);
    const json_t *dock = json_object_get(json, "dock");
    self->dock = (map_dock){.present = dock != NULL,
                            .has_yaw = json_object_get(dock, "yaw") != NULL,
                            .point = {json_number_value(json_object_get(dock, "x")),
                                      json_number_value(json_object_get(dock, "y"))},
                            .yaw = json_number_value(json_object_get(dock, "yaw")),
                            .length = json_number_value(json_object_get(dock, "length")),
                            .width = json_number_value(json_object_get(dock, "width"))};
    return frame_from_json(frame, &self->frame);
}

static bool take_json(decoder *from, map *self) {
    buffer text = {0};
    problem fault;
    json_t *json = take_section(from, &text)
                       ? json_parse(buffer_span(&text), "The map", MAX_HEADER_VALUES, &fault)
                       : NULL;
    bool done = json && fill_from_json(self, json);
    json_decref(json);
    buffer_free(&text);
    return done;
}

static bool take_header(decoder *from, void *header, size_t size) {
    buffer content = {0};
    bool done = take_section(from, &content) && content.size == size;
    if (done) memcpy(header, content.data, size);
    buffer_free(&content);
    return done;
}

static bool is_side(double pixels) { return pixels >= 0 && pixels <= MAX_IMAGE_SIDE; }

static bool take_raster(decoder *from, oarp_raster *raster) {
    raster_header header;
    if (!take_header(from, &header, sizeof header) || !is_side(header.columns) ||
        !is_side(header.rows))
        return false;
    buffer content = {0};
    bool done = take_section(from, &content);
    *raster = (oarp_raster){(const void *)content.data, (size_t)header.columns, (size_t)header.rows,
                            header.resolution,          {header.x, header.y},   header.yaw};
    return done && content.size == raster_bytes(raster);
}

static bool take_shape(decoder *from, oarp_shape *shape) {
    flat_shape flat = {0};
    bool done = take_section(from, &flat.rings) && take_section(from, &flat.points) &&
                shape_from_flat(&flat, shape);
    flat_shape_free(&flat);
    return done;
}

static bool take_stripes(decoder *from, buffer *list) {
    stripes_header header;
    if (!take_header(from, &header, sizeof header)) return false;
    map_stripes stripes = {.has_angle = isfinite(header.angle),
                           .has_edge_passes =
                               header.edge_passes >= 0 && header.edge_passes <= UINT16_MAX};
    if (stripes.has_angle) stripes.angle = header.angle;
    if (stripes.has_edge_passes) stripes.edge_passes = (size_t)header.edge_passes;
    if (!take_shape(from, &stripes.area)) return false;
    buffer_append(list, &stripes, sizeof stripes);
    if (list->failed) shape_free(&stripes.area);
    from->out_of_memory = list->failed;
    return !list->failed;
}

static bool take_limits(decoder *from, map *self) {
    double count;
    if (!take_header(from, &count, sizeof count) || !(count >= 0 && count <= MAX_LIMITS))
        return false;
    if (count < 1) return true;
    self->speed_limits = calloc((size_t)count, sizeof *self->speed_limits);
    from->out_of_memory = !self->speed_limits;
    while (self->speed_limits && self->speed_limit_count < (size_t)count) {
        map_speed_limit *next = &self->speed_limits[self->speed_limit_count++];
        limit_header header;
        if (!take_header(from, &header, sizeof header) || !isfinite(header.limit) ||
            !take_shape(from, &next->area))
            return false;
        next->limit = header.limit;
        next->in_percent = header.in_percent != 0;
    }
    return !from->out_of_memory;
}

static bool take_room(decoder *from, map_room *room) {
    buffer name = {0};
    bool done = take_section(from, &name);
    if (done && name.size > 0) text_copy(room->name, sizeof room->name, buffer_span(&name));
    buffer_free(&name);
    return done && take_shape(from, &room->area);
}

static bool take_paths_and_rooms(decoder *from, map *self) {
    double count;
    if (!take_shape(from, &self->paths) || !take_shape(from, &self->barred) ||
        !take_header(from, &count, sizeof count) || !(count >= 0 && count <= MAX_ROOMS))
        return false;
    if (count < 1) return true;
    self->rooms = calloc((size_t)count, sizeof *self->rooms);
    from->out_of_memory = !self->rooms;
    while (self->rooms && self->room_count < (size_t)count)
        if (!take_room(from, &self->rooms[self->room_count++])) return false;
    return !from->out_of_memory;
}

static bool take_extras(decoder *from, map *self) {
    if (from->rest.size == 0) return true;
    bool done = take_shape(from, &self->obstacles) && take_shape(from, &self->specks);
    buffer list = {0};
    while (done && from->rest.size > 0) done = take_stripes(from, &list);
    self->stripes = (void *)list.data;
    self->stripes_count = list.size / sizeof *self->stripes;
    return done;
}

map *map_decode(span bytes, problem *fault) {
    map *self = calloc(1, sizeof *self);
    decoder from = {text_from(bytes, sizeof signature + 1), self == NULL};
    bool is_map = from.rest.size > 0 && memcmp(bytes.data, signature, sizeof signature) == 0;
    int layout = is_map ? (unsigned char)bytes.data[sizeof signature] : 0;
    if (self && layout >= PLAIN && layout <= WITH_PATHS_AND_ROOMS && take_json(&from, self) &&
        take_raster(&from, &self->floor.raster) && take_shape(&from, &self->floor.shape) &&
        take_shape(&from, &self->drive_only) &&
        (layout < WITH_LIMITS || take_limits(&from, self)) &&
        (layout < WITH_PATHS_AND_ROOMS || take_paths_and_rooms(&from, self)) &&
        take_extras(&from, self))
        return self;
    map_free(self);
    if (from.out_of_memory)
        problem_no_memory(fault);
    else
        problem_set(fault, 500, "internal",
                    "The stored map is damaged, or a newer release wrote it. Delete it and upload "
                    "it again.");
    return NULL;
}
