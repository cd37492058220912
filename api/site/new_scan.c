#include "api/site/new_scan.h"

#include "api/request/places.h"
#include "core/tracks/rescan.h"

#define WAY_OUT                                                                                    \
    "so the site's zones, keep-outs and docks would be in the wrong place. Upload the map in the " \
    "frame of the site's, or send zones and request as they are to be on the new one."

static const char *const SHAPES[] = {"area", "keep_out", "tool_off", "guide_line", NULL};
static const char *const STOPS[] = {"start", "dock", "end", NULL};

/* Metres. A frame's axis is measured over this length. */
static const double AXIS_LENGTH = 100;

typedef struct {
    const map *before, *now;
    projection *from, *to; /* NULL where no point needs it */
    json_t *points;        /* of `kept`, as objects */
    bool has_shapes;
    problem *fault;
} rescan;

/* Of a request, a robot or a zone. Returns nonzero on failure, as jansson does. */
static int list_places(rescan *self, const json_t *holder) {
    int failed = 0;
    for (const char *const *name = SHAPES; *name; name++)
        self->has_shapes |= field_get(&(fields){.given = holder}, *name) != NULL;
    self->has_shapes |= json_array_size(json_object_get(holder, "speed_limits")) > 0;
    for (const char *const *name = STOPS; *name; name++)
        if (json_is_object(json_object_get(holder, *name)))
            failed |= json_array_append(self->points, json_object_get(holder, *name));
    const json_t *line = json_object_get(holder, "guide_line");
    for (size_t i = 0; i < json_array_size(line); i++)
        if (json_is_object(json_array_get(line, i)))
            failed |= json_array_append(self->points, json_array_get(line, i));
    return failed;
}

static bool list_all_places(rescan *self, const json_t *kept) {
    const json_t *request = json_object_get(kept, "request");
    const json_t *lists[] = {json_object_get(kept, "zones"), json_object_get(request, "fleet")};
    int failed = list_places(self, request);
    for (size_t list = 0; list < sizeof lists / sizeof *lists; list++)
        for (size_t i = 0; i < json_array_size(lists[list]); i++)
            failed |= list_places(self, json_array_get(lists[list], i));
    return !failed || problem_no_memory(self->fault);
}

static bool refuse_frame(const rescan *self) {
    return problem_field(self->fault, "map_id", "names a map in another frame, " WAY_OUT);
}

/* A map in degrees counts its metres from its own middle, so each scan has another datum. */
static bool open_frames(rescan *self) {
    const map_frame *before = &self->before->frame, *now = &self->now->frame;
    if (before->lonlat_geometry != now->lonlat_geometry) return refuse_frame(self);
    return !now->lonlat_geometry || ((self->from = projection_open(before, self->fault)) &&
                                     (self->to = projection_open(now, self->fault)));
}

static bool into_new_frame(const rescan *self, point *at) {
    lonlat place;
    return !self->to ||
           (projection_to_lonlat(self->from, *at, &place) &&
            projection_to_xy(self->to, place, at)) ||
           refuse_frame(self);
}

static bool walls_stayed(const rescan *self) {
    point origin = {0}, ahead = {AXIS_LENGTH, 0};
    if (!into_new_frame(self, &origin) || !into_new_frame(self, &ahead)) return false;
    floor_change change;
    oarp_error error;
    if (!compare_floors(&self->before->floor, (axes){origin, direction_to(origin, ahead)},
                        &self->now->floor, &change, &error))
        return problem_from_core(self->fault, &error);
    /* Adding 0 turns -0 into 0. */
    point shift = {round(10 * change.shift.x) / 10 + 0, round(10 * change.shift.y) / 10 + 0};
    if (shift.x != 0 || shift.y != 0)
        return problem_field(self->fault, "map_id",
                             "names a map whose walls have moved by %.1f m (%.1f in x, %.1f in "
                             "y), " WAY_OUT,
                             hypot(change.shift.x, change.shift.y), shift.x, shift.y) ||
               problem_value(self->fault, "distance", hypot(change.shift.x, change.shift.y)) ||
               problem_value(self->fault, "shift_x", shift.x) ||
               problem_value(self->fault, "shift_y", shift.y);
    return !change.is_elsewhere ||
           problem_field(self->fault, "map_id",
                         "names a map that has only %.0f%% of its walls where they were, " WAY_OUT,
                         100 * change.kept_walls) ||
           problem_value(self->fault, "kept_walls", change.kept_walls);
}

/* Keeps a point where it is relative to the walls. The two maps were matched by lon and lat if they
 * are in degrees, and else by x and y. A point that is given the other way is converted. */
static bool carry_point(const rescan *self, json_t *given, map_places *where) {
    bool in_degrees = self->to != NULL;
    fields point_fields = {.given = given, .canonical = json_object(), .fault = self->fault};
    bool changes = field_get(&point_fields, in_degrees ? "x" : "lon") != NULL;
    bool done = !changes || fields_pose(&point_fields, where);
    point at = point_from_json(point_fields.canonical);
    json_decref(point_fields.canonical);
    if (!changes || !done) return done;
    json_object_del(given, "lon");
    json_object_del(given, "lat");
    fields moved = {.canonical = given, .fault = self->fault};
    return into_new_frame(self, &at) && field_put(&moved, "x", canonical_number(at.x)) &&
           field_put(&moved, "y", canonical_number(at.y));
}

static bool carry_points(const rescan *self) {
    json_t *before = frame_json(&self->before->frame), *now = frame_json(&self->now->frame);
    bool same_frame = json_equal(before, now), done = true;
    json_decref(before);
    json_decref(now);
    map_places where = {.frame = self->before->frame};
    for (size_t i = 0; done && !same_frame && i < json_array_size(self->points); i++)
        done = carry_point(self, json_array_get(self->points, i), &where);
    places_close(&where);
    return done;
}

bool keep_places(json_t *kept, const map *before, const map *now, problem *fault) {
    rescan self = {before, now, .points = json_array(), .fault = fault};
    bool done = list_all_places(&self, kept);
    if (done && (self.has_shapes || json_array_size(self.points) > 0))
        done = open_frames(&self) && walls_stayed(&self) && carry_points(&self);
    if (self.from) projection_close(self.from);
    if (self.to) projection_close(self.to);
    json_decref(self.points);
    return done;
}
