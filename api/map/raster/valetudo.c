/* Valetudo's map: layers of pixels, and entities in centimetres. Its y runs down from the top of
 * its size, and ours up from the bottom. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/json.h"
#include "api/map/crs.h"
#include "api/map/extent.h"
#include "api/map/raster/raster.h"
#include "api/text.h"
#include "core/base/geometry.h"

#define METRES_PER_UNIT 0.01
#define HALF_WALL 0.01 /* pixels */

enum { MOST_ENTITIES = 1000, MOST_CORNERS = 64, PIXELS_PER_CUT = 200 /* take as long */ };
enum { PIXELS_PER_SCAN = 4 }; /* that are looked through for as much as one is painted */

typedef struct {
    reading *in;
    double pixel; /* centimetres */
    canvas sheet;
    size_t corners; /* of what was traced */
    double painted; /* pixels, or what takes as long */
} vacuum_map;

bool is_valetudo_map(span json) { return text_contains(json, "\"ValetudoMap\""); }

static bool has_type(const json_t *item, const char *type) {
    return text_is(json_span(json_object_get(item, "type")), type);
}

static double number_at(const json_t *list, size_t index) {
    double number = NAN;
    json_read_number(json_array_get(list, index), &number);
    return number;
}

static bool count_work(vacuum_map *self, double pixels) {
    return (self->painted += pixels) <= 2.0 * MAX_IMAGE_PIXELS ||
           refuse_size(self->in, MAX_IMAGE_PIXELS,
                       "has too many pixels in its layers and entities; the limit is %d.",
                       MAX_IMAGE_PIXELS);
}

/* `stride` is 2 for pairs, and 3 for runs. */
static bool paint(vacuum_map *self, canvas *sheet, const json_t *list, size_t stride, bool free) {
    for (size_t i = 0; i < json_array_size(list); i += stride) {
        double x = number_at(list, i), y = number_at(list, i + 1);
        double count = stride == 3 ? number_at(list, i + 2) : 1;
        if (!(x >= 0 && count >= 0 && x + count <= (double)sheet->columns && y >= 0 &&
              y < (double)sheet->rows))
            return refuse(self->in, "has %g pixels at (%g, %g), which is not within its %zu x %zu.",
                          count, x, y, sheet->columns, sheet->rows);
        if (!count_work(self, count)) return false;
        put_columns(sheet->bits + (sheet->rows - 1 - (size_t)y) * row_words(sheet->columns),
                    (size_t)x, (size_t)(x + count), free);
    }
    return true;
}

static bool paint_layer(vacuum_map *self, canvas *sheet, const json_t *layer, bool free) {
    return paint(self, sheet, json_object_get(layer, "compressedPixels"), 3, free) &&
           paint(self, sheet, json_object_get(layer, "pixels"), 2, free);
}

static bool paint_layers(vacuum_map *self, const json_t *layers, bool free) {
    for (size_t i = 0; i < json_array_size(layers); i++) {
        const json_t *layer = json_array_get(layers, i);
        bool wanted =
            free ? has_type(layer, "floor") || has_type(layer, "segment") : has_type(layer, "wall");
        if (wanted && !paint_layer(self, &self->sheet, layer, free)) return false;
    }
    return true;
}

/* In pixels, with y up. Returns how many there are, or 0 after a refusal. */
static size_t read_corners(const vacuum_map *self, const json_t *entity,
                           point corners[MOST_CORNERS]) {
    const json_t *list = json_object_get(entity, "points");
    size_t count = (json_array_size(list) + 1) / 2;
    bool sound = count > 0 && count <= MOST_CORNERS;
    for (size_t i = 0; sound && i < count; i++) {
        point at = {number_at(list, 2 * i), number_at(list, 2 * i + 1)};
        sound = fabs(at.x) <= MAX_COORDINATE && fabs(at.y) <= MAX_COORDINATE;
        corners[i] = (point){at.x / self->pixel, (double)self->sheet.rows - at.y / self->pixel};
    }
    if (!sound)
        refuse(self->in, "has a %.40s whose points are not 1 to %d pairs of numbers.",
               json_span(json_object_get(entity, "type")).data, MOST_CORNERS);
    return sound ? count : 0;
}

static void block_line(oarp_raster *raster, const point *corners, size_t count) {
    for (size_t i = 1; i < count; i++) {
        axes along = {corners[i - 1], direction_to(corners[i - 1], corners[i])};
        double end = distance(corners[i - 1], corners[i]) + HALF_WALL;
        point strip[] = {
            {-HALF_WALL, -HALF_WALL}, {end, -HALF_WALL}, {end, HALF_WALL}, {-HALF_WALL, HALF_WALL}};
        for (size_t corner = 0; corner < 4; corner++)
            strip[corner] = out_of_axes(along, strip[corner]);
        raster_block_hull(raster, strip, 4);
    }
}

/* Turns the first corner into the four of a post round it. */
static size_t make_square(const oarp_raster *raster, point *corners) {
    double half = POST_WIDTH / 2 / raster->resolution;
    point at = corners[0];
    for (size_t i = 0; i < 4; i++)
        corners[i] =
            (point){at.x + (i == 1 || i == 2 ? half : -half), at.y + (i < 2 ? -half : half)};
    return 4;
}

/* Its angle is in degrees, clockwise from the top of the picture. */
static void place_charger(map *result, const json_t *entity, point pixel) {
    const oarp_raster *raster = &result->floor.raster;
    double angle = 0;
    bool has_yaw =
        json_read_number(json_object_get(json_object_get(entity, "metaData"), "angle"), &angle);
    axes frame = {raster->origin, direction_at(raster->yaw)};
    result->dock =
        (map_dock){true, has_yaw, out_of_axes(frame, scaled(pixel, raster->resolution)),
                   .yaw = remainder(raster->yaw + (90 - angle) * RADIANS_PER_DEGREE, 2 * PI)};
}

/* An upper bound on the work: each edge is intersected with each row, and clears all of it. */
static double work_of(const point *corners, size_t count) {
    extent around = extent_of(corners, count);
    return (double)count * (around.high.y - around.low.y) *
           (around.high.x - around.low.x + PIXELS_PER_CUT);
}

static bool read_entity(vacuum_map *self, const json_t *entity) {
    map *result = self->in->result;
    bool area = has_type(entity, "no_go_area"), wall = has_type(entity, "virtual_wall");
    bool charger = has_type(entity, "charger_location") && !result->dock.present;
    bool post = has_type(entity, "obstacle");
    if (!area && !wall && !charger && !post) return true;
    point corners[MOST_CORNERS];
    size_t count = read_corners(self, entity, corners);
    if (post && count > 0) count = make_square(&result->floor.raster, corners);
    if (count == 0 || !count_work(self, work_of(corners, count))) return false;
    if (area || post) raster_block_hull(&result->floor.raster, corners, count);
    if (wall) block_line(&result->floor.raster, corners, count);
    if (charger) place_charger(result, entity, corners[0]);
    return true;
}

static bool read_entities(vacuum_map *self, const json_t *entities) {
    if (json_array_size(entities) > MOST_ENTITIES)
        return refuse_size(self->in, MOST_ENTITIES, "has too many entities; the limit is %d.",
                           MOST_ENTITIES);
    for (size_t i = 0; i < json_array_size(entities); i++)
        if (!read_entity(self, json_array_get(entities, i))) return false;
    return true;
}

/* `bits` are laid out as the floor's. */
static bool trace(vacuum_map *self, const uint64_t *bits, oarp_shape *shape) {
    oarp_raster raster = self->in->result->floor.raster;
    raster.free = bits;
    /* Each run of pixels has at most four corners, and tracing takes memory for them all. */
    for (size_t i = 0; i < word_count(raster.columns, raster.rows); i++)
        if (bits[i]) self->corners += 4 * (size_t)__builtin_popcountll(bits[i] & ~(bits[i] << 1));
    if (self->corners > MAX_VERTICES) return refuse_vertices(self->in);
    return count_work(self, (double)(raster.columns * raster.rows) / PIXELS_PER_SCAN) &&
           (raster_to_shape(&raster, shape) || problem_no_memory(self->in->fault));
}

/* The floor in them is drive-only. */
static bool read_no_mop_areas(vacuum_map *self, const json_t *entities) {
    map *result = self->in->result;
    oarp_raster mopped = result->floor.raster;
    size_t words = word_count(mopped.columns, mopped.rows);
    uint64_t *bits = malloc(words * sizeof *bits);
    if (!bits) return problem_no_memory(self->in->fault);
    mopped.free = memcpy(bits, mopped.free, words * sizeof *bits);
    bool done = true, any = false;
    for (size_t i = 0; done && i < json_array_size(entities); i++) {
        if (!has_type(json_array_get(entities, i), "no_mop_area")) continue;
        point corners[MOST_CORNERS];
        size_t count = read_corners(self, json_array_get(entities, i), corners);
        done = count > 0 && count_work(self, work_of(corners, count));
        any |= done && raster_block_hull(&mopped, corners, count);
    }
    bool any_left = false;
    for (size_t i = 0; i < words; i++) {
        any_left |= bits[i] != 0;
        bits[i] ^= result->floor.raster.free[i];
    }
    if (done && !any_left) done = refuse(self->in, "has no floor outside its no-mop areas.");
    done = done && (!any || trace(self, bits, &result->drive_only));
    result->free_area -= enclosed_area(result->drive_only);
    free(bits);
    return done;
}

static span name_of(const json_t *layer) {
    return text_trim(json_span(json_object_get(json_object_get(layer, "metaData"), "name")));
}

/* Its segments are its rooms, unless it has just one, with no name. */
static bool read_rooms(vacuum_map *self, const json_t *layers) {
    map *result = self->in->result;
    size_t count = 0;
    bool named = false, done = true;
    for (size_t i = 0; i < json_array_size(layers); i++) {
        count += has_type(json_array_get(layers, i), "segment");
        named |= name_of(json_array_get(layers, i)).size > 0;
    }
    if (count < (named ? 1 : 2) || count > MAX_ROOMS) return true;
    result->rooms = calloc(count, sizeof *result->rooms);
    if (!result->rooms) return problem_no_memory(self->in->fault);
    for (size_t i = 0; done && i < json_array_size(layers); i++) {
        const json_t *layer = json_array_get(layers, i);
        if (!has_type(layer, "segment")) continue;
        map_room *room = &result->rooms[result->room_count++];
        text_copy(room->name, sizeof room->name, name_of(layer));
        canvas sheet = {0};
        done = canvas_open(self->in, &sheet, self->sheet.columns, self->sheet.rows) &&
               paint_layer(self, &sheet, layer, true) && trace(self, sheet.bits, &room->area);
        free(sheet.bits);
    }
    return done;
}

static bool read_map(vacuum_map *self, const json_t *json) {
    reading *in = self->in;
    point size;
    if (json_unpack((json_t *)json, "{s:F, s:{s:F, s:F}}", "pixelSize", &self->pixel, "size", "x",
                    &size.x, "y", &size.y) != 0 ||
        self->pixel * METRES_PER_UNIT < MIN_RESOLUTION || lesser(size.x, size.y) < 0 ||
        greater(size.x, size.y) > MAX_COORDINATE)
        return refuse(in, "is a Valetudo map with no pixelSize or no size, in centimetres.");
    description rules = {.resolution = self->pixel * METRES_PER_UNIT, .has_origin = true};
    if (!raster_settle_pose(in, &rules) ||
        !canvas_open(in, &self->sheet, (size_t)ceil(size.x / self->pixel),
                     (size_t)ceil(size.y / self->pixel)))
        return false;
    raster_adopt(in, &self->sheet, &rules);
    if (in->options->unknown_free)
        warn_of(in, "option_ignored", FIELD("unknown"),
                "does not say where space is unknown, so unknown does nothing.");
    const json_t *layers = json_object_get(json, "layers");
    const json_t *entities = json_object_get(json, "entities");
    return paint_layers(self, layers, true) && paint_layers(self, layers, false) &&
           raster_despeckle(in) && read_entities(self, entities) && raster_finish(in) &&
           read_no_mop_areas(self, entities) && read_rooms(self, layers);
}

bool valetudo_read(reading *in, span json) {
    set_format(in, "valetudo");
    json_t *parsed = json_parse(json, in->subject, MAX_MAP_JSON_VALUES, in->fault);
    bool done = parsed && read_map(&(vacuum_map){.in = in}, parsed);
    json_decref(parsed);
    return done;
}
