#include "api/map/vector/agopengps.h"

#include "api/map/shape.h"
#include "api/text.h"

enum { MOST_STEPS = 100000000 };

/* Other programs have a folder "Boundaries" too, of fields that lie side by side. */
static bool lies_in_field(agopengps_field *field, const sketch *drawn) {
    oarp_ring outline = sketch_ring_at(drawn, field->ring);
    oarp_ring ring = sketch_ring_at(drawn, drawn->first_ring);
    extent around = extent_of(ring.points, ring.point_count);
    field->steps += outline.point_count;
    return field->steps > MOST_STEPS ||
           ring_contains(outline, (oarp_point){(around.low.x + around.high.x) / 2,
                                               (around.low.y + around.high.y) / 2});
}

/* Drivers name these after what they run along, as in "North fence". */
static bool is_guidance(const agopengps_field *field, span folder) {
    return text_is(folder, "AB_Lines") || text_is(folder, "Curve_Lines") ||
           (field->found && text_is(folder, "Recorded Path"));
}

void agopengps_judge(agopengps_field *field, sketch *drawn) {
    const verdict *said = &drawn->verdict;
    span folder = text_span(said->layer);
    if (drawn->first_ring == drawn->ring_count) return;
    ring_kind kind = sketch_rings(drawn)[drawn->first_ring].kind;
    if (kind == RING_LINE && is_guidance(field, folder))
        sketch_state(drawn, ROLE_NONE, text_span(""));
    if (kind != RING_OUTLINE || said->ruling.role != ROLE_WORK) return;
    bool unlabelled = said->ruling.weight <= BY_LAYER;
    if (field->found && unlabelled && text_is(folder, "Sections"))
        sketch_state(drawn, ROLE_NONE, text_span(""));
    if (!text_is(folder, "Boundaries")) return;
    if (field->found && unlabelled && !said->name[0] && lies_in_field(field, drawn))
        sketch_state(drawn, ROLE_OBSTACLE, text_span("inner boundary"));
    if (!field->found && !said->level[0] && !said->layer_level[0])
        *field = (agopengps_field){.found = true, .ring = drawn->first_ring};
}
