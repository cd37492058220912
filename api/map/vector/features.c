#include "api/map/vector/features.h"

#include <math.h>
#include <string.h>

#include "api/map/vector/laps.h"
#include "api/map/vector/levels.h"
#include "api/text.h"

/* Features mostly repeat the texts of the one before, `likely`. */
static size_t keep_text(sketch *drawn, const char *text, size_t likely) {
    if (!text[0]) return 0;
    if (strcmp(text, sketch_text(drawn, likely)) == 0) return likely;
    size_t at = drawn->texts.size + 1;
    buffer_append(&drawn->texts, text, strlen(text) + 1);
    return drawn->texts.failed ? 0 : at;
}

static const char *level_of(const verdict *said) {
    return said->level[0] ? said->level : said->layer_level;
}

static bool keep_feature(sketch *drawn) {
    const verdict *said = &drawn->verdict;
    sketch_feature last = {0};
    if (drawn->feature_count > 0) last = sketch_features(drawn)[drawn->feature_count - 1];
    sketch_feature feature = {.ruling = said->ruling,
                              .label = keep_text(drawn, said->label, last.label),
                              .name = keep_text(drawn, said->name, last.name),
                              .layer = keep_text(drawn, said->layer, last.layer),
                              .unknown_kind =
                                  keep_text(drawn, said->unknown_kind, last.unknown_kind),
                              .level = keep_text(drawn, level_of(said), last.level),
                              .source = drawn->source_count,
                              .details = drawn->details};
    if (said->has_blocking_tag) feature.details.width = fmin(said->width, WIDEST_LINE);
    if (drawn->texts.failed) return problem_no_memory(drawn->in->fault);
    return sketch_append(drawn, &drawn->features, &drawn->feature_count, &feature, sizeof feature);
}

static bool keep_marks(sketch *drawn) {
    area_role role = drawn->verdict.ruling.role;
    const oarp_point *marks = (const void *)drawn->marks.data;
    size_t count = drawn->marks.size / sizeof *marks;
    if (drawn->marks.failed) return problem_no_memory(drawn->in->fault);
    if (role == ROLE_DOCK && count > 0)
        return sketch_add_ring(drawn, RING_POINT, marks, count > 1 ? 2 : 1);
    /* Beside a polygon, a point only says where its name is written. */
    if (role != ROLE_OBSTACLE || drawn->first_ring < drawn->ring_count) return true;
    for (size_t i = 0; i < count; i++)
        if (!sketch_add_ring(drawn, RING_POINT, &marks[i], 1)) return false;
    return true;
}

static bool is_ring_of_use(const sketch *drawn, size_t ring) {
    const ruling *ruled = &drawn->verdict.ruling;
    return ruled->role == ROLE_OBSTACLE || ruled->role == ROLE_DOCK || rules_path(ruled) ||
           ruled->sense.meaning == SAYS_BUILDING || sketch_rings(drawn)[ring].kind != RING_LINE ||
           line_is_closed(sketch_line_at(drawn, ring), false);
}

static bool is_of_use(const sketch *drawn) {
    if (drawn->verdict.ruling.role == ROLE_NONE) return false;
    for (size_t i = drawn->first_ring; i < drawn->ring_count; i++)
        if (is_ring_of_use(drawn, i)) return true;
    return false;
}

static void keep_unused_line(sketch *drawn, size_t ring) {
    const verdict *said = &drawn->verdict;
    oarp_ring line = sketch_line_at(drawn, ring);
    const char *label = said->name[0]           ? said->name
                        : said->unknown_kind[0] ? said->unknown_kind
                                                : said->label;
    unused_line kept = {.first = drawn->unused_points.size / sizeof(oarp_point),
                        .label = keep_text(drawn, label, 0),
                        .number = sketch_rings(drawn)[ring].number,
                        .source = drawn->source_count};
    if (kept.first + line.point_count <= MAX_VERTICES) kept.count = line.point_count;
    buffer_append(&drawn->unused_points, line.points, kept.count * sizeof(oarp_point));
    buffer_append(&drawn->unused_lines, &kept, sizeof kept);
}

static bool keep_unused_lines(sketch *drawn) {
    if (drawn->verdict.ruling.role == ROLE_NONE) return true;
    for (size_t i = drawn->first_ring; i < drawn->ring_count; i++)
        if (!is_ring_of_use(drawn, i) && sketch_rings(drawn)[i].count > 1 &&
            drawn->unused_lines.size / sizeof(unused_line) < MAX_RINGS)
            keep_unused_line(drawn, i);
    return !(drawn->unused_lines.failed || drawn->unused_points.failed || drawn->texts.failed) ||
           problem_no_memory(drawn->in->fault);
}

/* A line with no label is warned of by its number, so an option can name it so. */
static void hear_line_numbers(sketch *drawn) {
    if (!drawn->in->options->obstacles[0] || drawn->verdict.ruling.role == ROLE_NONE) return;
    for (size_t i = drawn->first_ring; i < drawn->ring_count; i++) {
        shape_label label = label_or_number("", sketch_rings(drawn)[i].number);
        if (!is_ring_of_use(drawn, i))
            sketch_label(drawn, text_span("number"), text_span(label.text));
    }
}

bool sketch_end_feature(sketch *drawn) {
    hear_line_numbers(drawn);
    const char *level = level_of(&drawn->verdict);
    bool wanted = levels_meet(level, drawn->in->options->level);
    if (wanted && !(laps_take(drawn) && keep_marks(drawn))) return false;
    bool of_use = is_of_use(drawn);
    if (of_use && !drawn->levels) drawn->levels = json_object();
    if (of_use) levels_note(drawn->levels, level);
    if (wanted && !keep_unused_lines(drawn)) return false;
    /* At once, so that a long log of driven ground does not count towards the limits. */
    if (!wanted || !of_use)
        sketch_drop_feature(drawn);
    else if (!keep_feature(drawn))
        return false;
    drawn->verdict = drawn->group;
    drawn->details = (feature_details){0};
    drawn->first_ring = drawn->ring_count;
    drawn->marks.size = 0;
    return true;
}

bool sketch_end_source(sketch *drawn) {
    sketch_source *source = &drawn->source;
    const char *given = drawn->in->options->crs;
    if (source->units == UNITS_DEGREES || source->units == UNITS_METRES) {
        const char *fixed = source->units == UNITS_DEGREES ? CRS_WGS84 : CRS_LOCAL;
        if (given[0] && strcmp(given, fixed) != 0)
            return problem_field(drawn->in->fault, "crs",
                                 "is %s, but a %s map is always %s. Leave it out.", given,
                                 drawn->in->result->format, fixed);
        given = fixed;
    }
    if (given[0]) text_copy(source->crs, CRS_SIZE, text_span(given));
    bool done = sketch_end_feature(drawn) &&
                sketch_append(drawn, &drawn->sources, &drawn->source_count, source, sizeof *source);
    *source = (sketch_source){0};
    return done;
}
