#include "api/map/vector/selection.h"

#include <math.h>
#include <string.h>

#include "api/map/shape.h"
#include "api/map/vector/names.h"
#include "api/map/vector/tangles.h"
#include "api/map/vector/unused_lines.h"
#include "api/text.h"
#include "core/base/geometry.h"

/* Tells a recorded boundary, which crosses itself only where it ends or pauses, from a log of
 * driven ground, which does so all the time.
 */
enum { MOST_CROSSINGS_OF_AN_OUTLINE = 100 };

static area_role role_of_ring(const sketch *drawn, size_t ring) {
    const ruling *ruled = &sketch_feature_of(drawn, ring)->ruling;
    ring_kind kind = sketch_rings(drawn)[ring].kind;
    /* A polygon labelled "dock" is a loading dock, and not where the robot charges. */
    if (kind == RING_OUTLINE || kind == RING_HOLE || kind == RING_CORRIDOR)
        return ruled->role == ROLE_DOCK ? ROLE_WORK : ruled->role;
    if (ruled->role == ROLE_DOCK) return ROLE_DOCK;
    oarp_ring line = sketch_line_at(drawn, ring);
    if (ruled->role == ROLE_OBSTACLE)
        return line_is_closed(line, ruled->sense.thin) ? ROLE_LOOP : ROLE_WALL;
    if (line_is_closed(line, false)) return ROLE_OUTLINE;
    if (rules_path(ruled) && line.point_count > 1) return ROLE_PATH;
    return ruled->sense.meaning == SAYS_BUILDING ? ROLE_WALL : ROLE_NONE;
}

static void assign_roles(sketch *drawn) {
    for (size_t i = 0; i < drawn->ring_count; i++)
        sketch_rings(drawn)[i].role = role_of_ring(drawn, i);
}

/* A label that could as well be the name of the whole site, such as "Mill Pond". */
static bool is_doubtful(const ruling *ruled) {
    if (ruled->role != ROLE_OBSTACLE) return false;
    if (ruled->sense.meaning == SAYS_THING) return ruled->weight <= BY_BANNING_NAME;
    return ruled->weight <= BY_NAME && !ruled->sense.whole;
}

static void take_for_site(sketch *drawn, const sketch_feature *named) {
    unsigned weight = named->ruling.weight;
    const char *label = sketch_text(drawn, named->label);
    for (size_t i = 0; i < drawn->feature_count; i++) {
        sketch_feature *feature = &sketch_features(drawn)[i];
        if (feature->ruling.weight == weight &&
            strcmp(sketch_text(drawn, feature->label), label) == 0)
            feature->ruling = (ruling){.role = ROLE_WORK, .unclear = true};
    }
}

/* The name of the only layer tells no feature from another. */
static void doubt_only_layer(sketch *drawn) {
    const sketch_feature *features = sketch_features(drawn), *named = NULL;
    for (size_t i = 0; i < drawn->feature_count; i++) {
        if (features[i].layer != features[0].layer) return;
        if (features[i].ruling.weight == BY_LAYER && is_doubtful(&features[i].ruling))
            named = &features[i];
    }
    if (named) take_for_site(drawn, named);
}

static void doubt_largest_obstacle(sketch *drawn) {
    const sketch_feature *largest = NULL;
    double most = 0;
    for (size_t i = 0; i < drawn->ring_count; i++) {
        double area = fabs(ring_signed_area(sketch_ring_at(drawn, i)));
        if (area <= most || sketch_rings(drawn)[i].role == ROLE_WALL) continue;
        most = area;
        largest = sketch_feature_of(drawn, i);
    }
    if (largest && is_doubtful(&largest->ruling)) take_for_site(drawn, largest);
}

/* A feature's later lines inside its first are holes, as when a polygon was saved as lines. */
static void take_outlines(sketch *drawn, bool paths_too) {
    sketch_ring *rings = sketch_rings(drawn);
    extent around = extent_empty();
    for (size_t i = 0; i < drawn->ring_count; i++) {
        const ruling *ruled = &sketch_feature_of(drawn, i)->ruling;
        if (rings[i].role != ROLE_OUTLINE || ruled->role != ROLE_WORK ||
            (ruled->is_path && !paths_too))
            continue;
        oarp_ring ring = sketch_ring_at(drawn, i);
        extent spread = extent_of(ring.points, ring.point_count);
        bool hole = i > 0 && rings[i - 1].role == ROLE_WORK &&
                    rings[i - 1].feature == rings[i].feature && extent_holds(around, spread);
        if (!hole) around = spread;
        rings[i].kind = hole ? RING_HOLE : RING_OUTLINE;
        rings[i].role = ROLE_WORK;
    }
}

/* With no work area, the floor is the intersection of the fences or, if that is empty, their union.
 */
static void take_fences(sketch *drawn) {
    extent common = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    for (size_t i = 0; i < drawn->ring_count; i++) {
        oarp_ring ring = sketch_ring_at(drawn, i);
        if (sketch_rings(drawn)[i].role == ROLE_FENCE)
            common = extent_common(common, extent_of(ring.points, ring.point_count));
    }
    bool apart = common.low.x >= common.high.x || common.low.y >= common.high.y;
    if (apart)
        warn_of(drawn->in, "fences_apart", NO_FACTS,
                "has inclusion fences with no ground in common, so each was taken as floor. "
                "ArduPilot allows that only if FENCE_OPTIONS asks for their union.");
    for (size_t i = 0; i < drawn->ring_count; i++) {
        if (sketch_rings(drawn)[i].role != ROLE_FENCE) continue;
        sketch_rings(drawn)[i].role = sketch_feature_of(drawn, i)->ruling.role = ROLE_WORK;
        if (!apart) return;
    }
}

static void find_work(sketch *drawn) {
    doubt_only_layer(drawn);
    assign_roles(drawn);
    if (!sketch_has_role(drawn, ROLE_WORK) && !sketch_has_role(drawn, ROLE_OUTLINE) &&
        !sketch_has_role(drawn, ROLE_FENCE)) {
        doubt_largest_obstacle(drawn);
        assign_roles(drawn);
    }
    if (!sketch_has_role(drawn, ROLE_WORK)) take_outlines(drawn, false);
    if (!sketch_has_role(drawn, ROLE_WORK)) take_outlines(drawn, true);
    if (!sketch_has_role(drawn, ROLE_WORK)) take_fences(drawn);
    if (sketch_has_role(drawn, ROLE_WORK)) return;
    for (size_t i = 0; i < drawn->ring_count; i++)
        if (sketch_rings(drawn)[i].role == ROLE_PATH) leave_out_ring(drawn, i);
}

/* Those that were not needed as work areas. */
static void settle_closed_lines(sketch *drawn) {
    for (size_t i = 0; i < drawn->ring_count; i++) {
        const ruling *ruled = &sketch_feature_of(drawn, i)->ruling;
        if (sketch_rings(drawn)[i].role != ROLE_OUTLINE) continue;
        if (ruled->sense.meaning == SAYS_BUILDING)
            sketch_rings(drawn)[i].role = ROLE_LOOP;
        else if (ruled->is_road || ruled->role != ROLE_WORK)
            release_ring(drawn, i);
        else if (ring_crosses_itself(drawn, i, MOST_CROSSINGS_OF_AN_OUTLINE))
            leave_out_ring(drawn, i);
        else
            sketch_rings(drawn)[i].role = ROLE_SPARE;
    }
}

static bool check_level(sketch *drawn) {
    reading *in = drawn->in;
    const char *wanted = in->options->level;
    if (json_object_size(drawn->levels) > 1) add_finding(in, "levels", names_json(drawn->levels));
    if (!wanted[0]) return true;
    for (size_t i = 0; i < drawn->feature_count; i++)
        if (sketch_features(drawn)[i].level) return true;
    if (json_object_size(drawn->levels) == 0) {
        warn_of(in, "option_ignored", FIELD("level"), "has no levels, so level does nothing.");
        return true;
    }
    problem_field(in->fault, "level", "is \"%.60s\", but the map's levels are %s.", wanted,
                  names_phrase(drawn->levels).text);
    return names_offer(drawn->levels, "level", in->fault);
}

static bool pick_field(sketch *drawn, json_t *names) {
    reading *in = drawn->in;
    const char *wanted = in->options->field;
    for (size_t i = 0; i < drawn->ring_count; i++) {
        const sketch_feature *feature = sketch_feature_of(drawn, i);
        if (sketch_rings(drawn)[i].role != ROLE_WORK) continue;
        span layer = text_span(sketch_text(drawn, feature->layer));
        span name = feature->name ? text_span(sketch_text(drawn, feature->name)) : layer;
        names_add(names, name);
        if (wanted[0] && !text_is(name, wanted) && !text_is(layer, wanted))
            sketch_rings(drawn)[i].role =
                feature->ruling.weight < BY_FORMAT ? ROLE_SPARE : ROLE_NONE;
    }
    if (json_object_size(names) > 1) add_finding(in, "fields", names_json(names));
    if (!wanted[0] || sketch_has_role(drawn, ROLE_WORK)) return true;
    problem_field(in->fault, "field", "is \"%.60s\", but the map's named fields are %s.", wanted,
                  names_phrase(names).text);
    return names_offer(names, "field", in->fault);
}

bool select_rings(sketch *drawn) {
    if (drawn->is_zone) {
        assign_roles(drawn);
        return true;
    }
    if (!check_level(drawn)) return false;
    find_work(drawn);
    settle_closed_lines(drawn);
    json_t *names = json_object();
    bool done = pick_field(drawn, names);
    json_decref(names);
    return done;
}

static void take_dock(sketch *drawn, oarp_ring line) {
    for (; drawn->dock_count < 2 && drawn->dock_count < line.point_count; drawn->dock_count++)
        drawn->dock[drawn->dock_count] = line.points[drawn->dock_count];
}

/* These matter only on the floor, and have no say in the frame. */
static bool is_incidental(const sketch_ring *ring) {
    return ring->role == ROLE_SPARE || (ring->role == ROLE_WALL && ring->count == 1);
}

static extent extent_of_rings(const sketch *drawn, bool (*test)(const sketch_ring *)) {
    extent all = extent_empty();
    for (size_t i = 0; i < drawn->ring_count; i++) {
        oarp_ring line = sketch_line_at(drawn, i);
        if (!test(&sketch_rings(drawn)[i])) continue;
        for (size_t at = 0; at < line.point_count; at++) extent_add(&all, line.points[at]);
    }
    return all;
}

static bool is_floor(const sketch_ring *ring) {
    return ring->role == ROLE_WORK || ring->role == ROLE_DRIVE_ONLY;
}

static bool is_work(const sketch_ring *ring) { return ring->role == ROLE_WORK; }
static bool is_path(const sketch_ring *ring) { return ring->role == ROLE_PATH; }
static bool is_driven(const sketch_ring *ring) { return is_floor(ring) || is_path(ring); }
static bool is_no_fence(const sketch_ring *ring) { return ring->role != ROLE_FENCE; }
static bool is_essential(const sketch_ring *ring) { return !is_incidental(ring) && !is_path(ring); }

extent selected_extent(const sketch *drawn) {
    return extent_of_rings(drawn, drawn->in->options->field[0] ? is_work : is_essential);
}

/* The margin holds a post that stands just outside the floor, and a shape that lies half outside.
 */
static extent surroundings_of(const sketch *drawn, bool (*test)(const sketch_ring *)) {
    extent near = extent_of_rings(drawn, test);
    double margin = near.low.x <= near.high.x ? distance(near.low, near.high) : 0;
    return (extent){{near.low.x - margin, near.low.y - margin},
                    {near.high.x + margin, near.high.y + margin}};
}

/* Of the rings that pass the test, those that lie wholly outside. Holes go with their outline. */
static void drop_outside(sketch *drawn, extent near, bool (*test)(const sketch_ring *)) {
    sketch_ring *rings = sketch_rings(drawn);
    bool outside = false;
    for (size_t i = 0; i < drawn->ring_count; i++) {
        oarp_ring line = sketch_line_at(drawn, i);
        if (!line.hole) outside = !extents_meet(near, extent_of(line.points, line.point_count));
        if (outside && test(&rings[i])) rings[i].role = ROLE_NONE;
    }
}

static void leave_out_distant(sketch *drawn) {
    sketch_ring *rings = sketch_rings(drawn);
    bool one_field = drawn->in->options->field[0];
    if (one_field) drop_outside(drawn, surroundings_of(drawn, is_work), is_driven);
    drop_outside(drawn, surroundings_of(drawn, is_floor), is_path);
    extent near = surroundings_of(drawn, is_driven);
    if (one_field) drop_outside(drawn, near, is_no_fence);
    for (size_t i = 0; i < drawn->ring_count; i++) {
        if (!is_incidental(&rings[i])) continue;
        oarp_ring line = sketch_line_at(drawn, i);
        if (line.hole)
            rings[i].role = rings[i - 1].role;
        else if (!extent_holds(near, extent_of(line.points, line.point_count)))
            leave_out_ring(drawn, i);
    }
}

void drop_unselected(sketch *drawn) {
    if (!drawn->is_zone) leave_out_distant(drawn);
    sketch_ring *rings = sketch_rings(drawn);
    size_t ring_count = 0, point_count = 0;
    for (size_t i = 0; i < drawn->ring_count; i++) {
        oarp_ring line = sketch_line_at(drawn, i);
        if (rings[i].role == ROLE_DOCK && drawn->dock_count == 0) take_dock(drawn, line);
        if (rings[i].role == ROLE_NONE || rings[i].role == ROLE_DOCK) continue;
        if (line.point_count > 0)
            memmove(sketch_points(drawn) + point_count, line.points,
                    line.point_count * sizeof *line.points);
        rings[ring_count] = rings[i];
        rings[ring_count++].first = point_count;
        point_count += line.point_count;
    }
    drawn->first_ring = drawn->ring_count = ring_count;
    drawn->point_count = point_count;
    drawn->rings.size = ring_count * sizeof *rings;
    drawn->points.size = point_count * sizeof(oarp_point);
}
