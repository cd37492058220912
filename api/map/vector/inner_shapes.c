#include "api/map/vector/inner_shapes.h"

#include <stdlib.h>
#include <string.h>

#include "api/map/vector/names.h"
#include "api/map/vector/unused_lines.h"
#include "api/text.h"

#define MOSTLY 0.5
#define SUM_ROUNDING 1e-9 /* as a share: a square metre in a thousand square kilometres */
/* Of the floor. Ponds and beds seldom take more, and the rooms in an outline seldom less. */
#define LARGEST_SHARE (1.0 / 3)

typedef struct {
    const GEOSPreparedGeometry **indexes; /* by piece; each is made when it is first needed */
    double inside;                        /* the subject's area in larger work areas */
    bool same_label;                      /* as one of those */
    polygon_list islands;
} surroundings;

static sketch_ring *ring_of(const search *self, const piece *one) {
    return &sketch_rings(self->pieces->drawn)[one->ring];
}

static bool same_text(const search *self, size_t one, size_t other) {
    const sketch *drawn = self->pieces->drawn;
    return strcmp(sketch_text(drawn, one), sketch_text(drawn, other)) == 0;
}

static bool is_larger(const piece *one, const piece *other) {
    return one->area > (1 + SAME_AREA) * other->area;
}

static bool words_say_floor(const ruling *ruled) {
    label_meaning meaning = ruled->sense.meaning;
    return meaning == SAYS_WORK || meaning == SAYS_DRIVE_ONLY ||
           (meaning == SAYS_PLACE && ruled->sense.direct);
}

static bool is_floor_itself(const sketch_feature *feature) {
    const ruling *ruled = &feature->ruling;
    return ruled->weight >= BY_FORMAT || (ruled->weight > BY_LAYER && words_say_floor(ruled));
}

/* A label that a shape shares with the area round it, such as their layer's name, says nothing
 * about the shape. */
static bool is_floor_within(const search *self, const piece *inner, const piece *outer) {
    const sketch_feature *feature = feature_of(self, inner);
    return is_floor_itself(feature) ||
           (words_say_floor(&feature->ruling) && same_text(self, feature->label, feature->layer) &&
            !same_text(self, feature->layer, feature_of(self, outer)->layer));
}

/* The index spares a lawn of many vertices an overlay for each of its many beds. */
static double area_within(search *self, const piece *outer) {
    surroundings *found = self->context;
    geos engine = self->pieces->engine;
    const GEOSGeometry *inner = self->subject->polygons;
    const GEOSPreparedGeometry **index = &found->indexes[outer - self->pieces->items];
    if (!*index) *index = GEOSPrepare_r(engine, outer->polygons);
    self->steps_left -= GEOSGetNumCoordinates_r(engine, inner);
    if (*index && GEOSPreparedIntersects_r(engine, *index, inner) == 0) return 0;
    if (*index && GEOSPreparedContainsProperly_r(engine, *index, inner) == 1)
        return self->subject->area;
    return area_shared(self, outer);
}

/* Adds up, as a pond may lie across the border of two lawns. */
static bool completes_enclosure(search *self, const piece *outer) {
    surroundings *found = self->context;
    const piece *inner = self->subject;
    if (ring_of(self, outer)->role != ROLE_WORK || !is_larger(outer, inner) ||
        !shares_storey(self, outer) || is_floor_within(self, inner, outer))
        return false;
    double area = area_within(self, outer);
    found->inside += area;
    found->same_label |= area > 0 && same_text(self, sketch_feature_label(feature_of(self, inner)),
                                               sketch_feature_label(feature_of(self, outer)));
    return found->inside > MOSTLY * inner->area;
}

static bool is_held(search *self, const piece *inner) {
    return is_larger(self->subject, inner) && area_shared(self, inner) > MOSTLY * inner->area;
}

static bool is_floor_by_option(const search *self, const piece *one) {
    const sketch_ring *ring = ring_of(self, one);
    return ring->role == ROLE_WORK &&
           (ring->inner == INNER_OVERRULED || feature_of(self, one)->ruling.weight >= BY_OPTION);
}

static bool is_held_room(search *self, const piece *inner) {
    return feature_of(self, inner)->ruling.weight < BY_OPTION &&
           is_floor_within(self, inner, self->subject) && is_held(self, inner);
}

static bool is_candidate(const search *self, const piece *one) {
    area_role role = ring_of(self, one)->role;
    return (role == ROLE_WORK || role == ROLE_SPARE) && one->area > 0 &&
           !is_floor_itself(feature_of(self, one));
}

/* Changes no role, so that the order of the pieces does not matter. */
static bool mark_inner_shapes(search *self) {
    const piece_list *pieces = self->pieces;
    surroundings *found = self->context;
    found->indexes = calloc(pieces->count, sizeof(const GEOSPreparedGeometry *));
    if (!found->indexes) return problem_no_memory(pieces->drawn->in->fault);
    for (const piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        *found = (surroundings){.indexes = found->indexes};
        if (!is_candidate(self, one) || !any_neighbour(self, one, completes_enclosure) ||
            any_neighbour(self, one, is_held_room))
            continue;
        ring_of(self, one)->inner = INNER_BY_RULE;
        ring_of(self, one)->by_number = found->same_label;
    }
    for (size_t i = 0; i < pieces->count; i++)
        if (found->indexes[i]) GEOSPreparedGeom_destroy_r(pieces->engine, found->indexes[i]);
    free(found->indexes);
    return true;
}

static void settle_role(sketch *drawn, size_t index) {
    sketch_ring *ring = &sketch_rings(drawn)[index];
    area_role role = ring->inner == NOT_INNER ? ROLE_WORK : ROLE_OBSTACLE;
    if (ring->inner != NOT_INNER) {
        shape_label label = sketch_ring_label(drawn, index);
        if (overrules_name(&drawn->overrules, text_span(label.text), &role) ||
            overrules_name(&drawn->overrules, text_span(ALL_INNER_SHAPES), &role))
            ring->inner = INNER_OVERRULED;
    }
    if (role == ROLE_OBSTACLE)
        ring->role = role;
    else if (ring->role == ROLE_SPARE)
        release_ring(drawn, index);
}

static bool collect_island(search *self, const piece *inner) {
    surroundings *found = self->context;
    geos engine = self->pieces->engine;
    if (is_floor_by_option(self, inner) && is_held(self, inner))
        polygon_list_add(engine, &found->islands, polygons_copy(engine, inner->polygons));
    return false;
}

/* If an option names an island in a pond as floor, the pond stays an obstacle. */
static bool free_islands(search *self, piece *one) {
    surroundings *found = self->context;
    geos engine = self->pieces->engine;
    any_neighbour(self, one, collect_island);
    one->polygons = polygons_minus(engine, one->polygons, polygons_union(engine, &found->islands));
    return one->polygons || refuse_flawed(self->pieces->drawn->in);
}

static bool is_work(const sketch_ring *ring) { return ring->role == ROLE_WORK; }
static bool is_guess(const sketch_ring *ring) { return ring->inner == INNER_BY_RULE; }
static bool is_known_obstacle(const sketch_ring *ring) {
    return ring->role == ROLE_OBSTACLE && !is_guess(ring);
}

static GEOSGeometry *union_of(const search *self, bool (*test)(const sketch_ring *)) {
    const piece_list *pieces = self->pieces;
    polygon_list list = {0};
    for (const piece *one = pieces->items; one < pieces->items + pieces->count; one++)
        if (test(ring_of(self, one)))
            polygon_list_add(pieces->engine, &list, polygons_copy(pieces->engine, one->polygons));
    return polygons_union(pieces->engine, &list);
}

/* The usual case, and one whose union is slow. */
static bool largest_holds_work(const search *self) {
    const piece_list *pieces = self->pieces;
    const piece *largest = NULL, *end = pieces->items + pieces->count;
    for (const piece *one = pieces->items; one < end; one++)
        if (is_work(ring_of(self, one)) && (!largest || one->area > largest->area)) largest = one;
    const GEOSPreparedGeometry *index =
        largest ? GEOSPrepare_r(pieces->engine, largest->polygons) : NULL;
    if (!index) return false;
    bool holds = false;
    for (const piece *one = pieces->items; !holds && one < end; one++)
        holds = one != largest && is_work(ring_of(self, one)) &&
                GEOSPreparedContainsProperly_r(pieces->engine, index, one->polygons) == 1;
    GEOSPreparedGeom_destroy_r(pieces->engine, index);
    return holds;
}

/* The fields of a farm only touch, and one union shows that sooner than a test of each pair. */
static bool may_have_inner_shapes(const search *self) {
    const piece_list *pieces = self->pieces;
    bool has_candidate = false;
    double sum = 0;
    for (const piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        if (ring_of(self, one)->role == ROLE_SPARE) return true;
        has_candidate |= is_candidate(self, one);
        if (is_work(ring_of(self, one))) sum += one->area;
    }
    if (!has_candidate || pieces->count < 2) return false;
    if (largest_holds_work(self)) return true;
    GEOSGeometry *work = union_of(self, is_work);
    double area = polygons_area(pieces->engine, work);
    polygons_free(pieces->engine, work);
    return sum > (1 + SUM_ROUNDING) * area;
}

/* Overlaps count twice, so they take no more of the floor than this. */
static double guessed_area(const search *self) {
    const piece_list *pieces = self->pieces;
    double sum = 0;
    for (const piece *one = pieces->items; one < pieces->items + pieces->count; one++)
        if (is_guess(ring_of(self, one))) sum += one->area;
    return sum;
}

static bool check_share(const search *self, const json_t *labels) {
    geos engine = self->pieces->engine;
    reading *in = self->pieces->drawn->in;
    GEOSGeometry *floor =
        polygons_minus(engine, union_of(self, is_work), union_of(self, is_known_obstacle));
    double whole = polygons_area(engine, floor);
    /* The overlay is slow, and needless where all of them together are within the limit. */
    if (guessed_area(self) > LARGEST_SHARE * whole)
        floor = polygons_minus(engine, floor, union_of(self, is_guess));
    if (!floor) return refuse_flawed(in);
    double taken = whole - polygons_area(engine, floor);
    polygons_free(engine, floor);
    if (taken <= (1 + SAME_AREA) * LARGEST_SHARE * whole) return true;
    refuse(in,
           "has shapes inside its work area that may be floor or obstacles, and they are %.0f%% of "
           "it: %s. Name each in the option floor or obstacles; " ALL_INNER_SHAPES
           " stands for all the rest.",
           100 * taken / whole, names_phrase(labels).text);
    return names_offer(labels, "floor", in->fault);
}

static bool report_guesses(const search *self) {
    const piece_list *pieces = self->pieces;
    json_t *labels = json_object();
    if (!labels) return problem_no_memory(pieces->drawn->in->fault);
    for (const piece *one = pieces->items; one < pieces->items + pieces->count; one++) {
        if (!is_guess(ring_of(self, one))) continue;
        shape_label label = sketch_ring_label(pieces->drawn, one->ring);
        names_add(labels, text_span(label.text));
    }
    bool done = json_object_size(labels) == 0 || check_share(self, labels);
    if (done && json_object_size(labels) > 0)
        names_list_in(
            warn_of(
                pieces->drawn->in, "area_inside_area", FIELD("floor"),
                "has shapes inside its work area that were taken as obstacles: %s. Name any that "
                "are floor in the option floor.",
                names_phrase(labels).text),
            labels);
    json_decref(labels);
    return done;
}

bool judge_inner_shapes(search *self) {
    piece_list *pieces = self->pieces;
    surroundings found = {0};
    if (!may_have_inner_shapes(self)) return true;
    self->context = &found;
    bool done = mark_inner_shapes(self);
    for (size_t i = 0; done && i < pieces->count; i++)
        settle_role(pieces->drawn, pieces->items[i].ring);
    for (piece *one = pieces->items; done && one < pieces->items + pieces->count; one++)
        if (ring_of(self, one)->inner != NOT_INNER && ring_of(self, one)->role == ROLE_OBSTACLE)
            done = free_islands(self, one);
    self->context = NULL;
    return done && (self->steps_left <= 0 || report_guesses(self));
}
