#include "api/map/vector/findings.h"

#include <stdio.h>

#include "api/map/vector/names.h"
#include "api/text.h"

typedef struct {
    json_t *entries;                     /* by role and label */
    json_t *removed, *unclear, *guessed; /* sets of names */
    size_t nameless;                     /* areas that were guessed to be floor */
} label_tally;

static const char *word_for(area_role role) {
    if (role == ROLE_WORK || role == ROLE_FENCE) return "work";
    return role == ROLE_DRIVE_ONLY || role == ROLE_PATH ? "drive_only" : "obstacle";
}

static void count_label(json_t *entries, const char *label, const char *role) {
    char key[MAP_NAME_SIZE + 1];
    (void)snprintf(key, sizeof key, "%c%s", role[0], label);
    json_t *count = json_object_get(json_object_get(entries, key), "count");
    if (count)
        json_integer_set(count, json_integer_value(count) + 1);
    else if (json_object_size(entries) < MAX_LISTED)
        json_object_set_new(entries, key,
                            json_pack("{s:s, s:s, s:i}", "label", label, "role", role, "count", 1));
}

static void tally_feature(label_tally *tally, const sketch *drawn, size_t ring,
                          bool work_overlaps) {
    const sketch_feature *feature = sketch_feature_of(drawn, ring);
    const ruling *ruled = &feature->ruling;
    const char *role = word_for(sketch_rings(drawn)[ring].role);
    span label = text_span(sketch_text(drawn, sketch_feature_label(feature)));
    span name = feature->name ? text_span(sketch_text(drawn, feature->name)) : label;
    count_label(tally->entries, label.data, role);
    bool blocks = role[0] == 'o';
    /* These were told outright. */
    if (sketch_rings(drawn)[ring].role == ROLE_PATH || ruled->weight >= BY_FORMAT ||
        ruled->sense.plain || ruled->sense.meaning >= SAYS_WORK)
        return;
    if (blocks) names_add(tally->removed, label);
    if (blocks ? ruled->sense.unclear : ruled->unclear || ruled->warned_off)
        names_add(tally->unclear, name);
    bool unknown = feature->unknown_kind && ruled->weight < BY_PLACE_PROPERTY;
    if (blocks || !(unknown || (work_overlaps && ruled->weight <= BY_LAYER))) return;
    if (unknown) label = text_span(sketch_text(drawn, feature->unknown_kind));
    names_add(tally->guessed, label);
    tally->nameless += label.size == 0;
}

static label_tally tally_labels(const sketch *drawn, bool work_overlaps) {
    label_tally tally = {json_object(), json_object(), json_object(), json_object(), 0};
    const sketch_ring *rings = sketch_rings(drawn);
    for (size_t i = 0, next = 0; i < drawn->ring_count; i++) {
        if (rings[i].inner != NOT_INNER) {
            shape_label label = sketch_ring_label(drawn, i);
            count_label(tally.entries, label.text,
                        word_for(rings[i].role == ROLE_OBSTACLE ? ROLE_OBSTACLE : ROLE_WORK));
        }
        if (rings[i].feature < next || rings[i].inner != NOT_INNER || rings[i].kind == RING_HOLE ||
            rings[i].role == ROLE_NONE)
            continue;
        tally_feature(&tally, drawn, i, work_overlaps);
        next = rings[i].feature + 1;
    }
    return tally;
}

static void tally_free(label_tally *tally) {
    json_decref(tally->entries);
    json_decref(tally->removed);
    json_decref(tally->unclear);
    json_decref(tally->guessed);
}

static void list_labels(reading *in, json_t *entries) {
    if (json_object_size(entries) == 1 && json_object_get(entries, "w")) return;
    json_t *list = json_array();
    const char *key;
    json_t *entry;
    json_object_foreach(entries, key, entry) { json_array_append(list, entry); }
    add_finding(in, "labels", list);
}

static void warn_of_guessed(reading *in, const label_tally *tally) {
    bool named = json_object_size(tally->guessed) > 0;
    char nameless[48] = "";
    if (tally->nameless > 0)
        (void)snprintf(nameless, sizeof nameless, "%s%zu with no name", named ? ", and " : "",
                       tally->nameless);
    if (named || tally->nameless > 0)
        names_list_in(warn_of(in, "taken_as_floor",
                              FACTS("obstacles", NULL, {"unnamed", tally->nameless}),
                              "has areas that overlap with no label, or whose kind is not known. "
                              "These were taken "
                              "as floor: %s%s. Name any that are not in the option obstacles.",
                              named ? names_phrase(tally->guessed).text : "", nameless),
                      tally->guessed);
}

/* The fields were listed before any was known to be an inner shape. */
static void unlist_inner_shapes(const sketch *drawn) {
    json_t *findings = drawn->in->result->findings, *fields = json_object_get(findings, "fields");
    json_t *inner = json_object(), *outer = json_object();
    for (size_t i = 0; fields && i < drawn->ring_count; i++) {
        const sketch_ring *ring = &sketch_rings(drawn)[i];
        const sketch_feature *feature = sketch_feature_of(drawn, i);
        const char *name = sketch_text(drawn, feature->name ? feature->name : feature->layer);
        if (ring->kind != RING_HOLE)
            json_object_set_new(ring->inner != NOT_INNER && ring->role == ROLE_OBSTACLE ? inner
                                                                                        : outer,
                                name, json_true());
    }
    for (size_t i = json_array_size(fields); i-- > 0;) {
        const char *name = json_string_value(json_array_get(fields, i));
        if (json_object_get(inner, name) && !json_object_get(outer, name))
            json_array_remove(fields, i);
    }
    if (json_array_size(fields) < 2) json_object_del(findings, "fields");
    json_decref(inner);
    json_decref(outer);
}

void report_labels(const sketch *drawn, bool work_overlaps) {
    reading *in = drawn->in;
    label_tally tally = tally_labels(drawn, work_overlaps);
    list_labels(in, tally.entries);
    unlist_inner_shapes(drawn);
    if (json_object_size(tally.removed) > 0)
        names_list_in(warn_of(in, "obstacle_by_name", FIELD("floor"),
                              "has areas or lines that were taken as obstacles by their labels: "
                              "%s. Name any that "
                              "are floor in the option floor.",
                              names_phrase(tally.removed).text),
                      tally.removed);
    if (json_object_size(tally.unclear) > 0)
        names_list_in(
            warn_of(
                in, "label_unclear", FIELD("floor"),
                "has labels that could mean floor or an obstacle: %s. Look at what they were taken "
                "for, and settle it with the options floor and obstacles.",
                names_phrase(tally.unclear).text),
            tally.unclear);
    warn_of_guessed(in, &tally);
    tally_free(&tally);
    span unmatched = overrules_unmatched(&drawn->overrules);
    if (unmatched.size > 0)
        warn_of(in, "option_ignored", NO_FACTS,
                "has no label \"%.*s\", so naming it in obstacles or floor does nothing.",
                text_quoted(unmatched), unmatched.data);
}

bool refuse_no_work(const sketch *drawn) {
    label_tally tally = tally_labels(drawn, false);
    if (json_object_size(tally.removed) > 0) {
        refuse(drawn->in,
               "has no area left to sweep, with %s taken as obstacles. Name any that are floor in "
               "the option floor.",
               names_phrase(tally.removed).text);
        problem_about(drawn->in->fault, "floor");
    } else
        refuse(drawn->in, "has no area left to sweep. It needs a work polygon, of three corners or "
                          "more, that its holes, obstacles and fences leave some of.");
    tally_free(&tally);
    return false;
}
