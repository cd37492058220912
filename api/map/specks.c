#include "api/map/specks.h"

#define USUAL_SPECK 0.01 /* square metres: four pixels of a usual scan */
#define ROUNDING 1e-6
#define FLOOR_PER_SPECK                                                                            \
    50.0 /* square metres; fewer specks than one in this add little to a route */

enum { FEWEST_TO_WARN_OF = 10, MOST_SHOWN = 20000 };

static double size_asked(const reading *in) {
    return in->options->despeckle > 0 ? in->options->despeckle : USUAL_SPECK;
}

speck_list specks_begin(const reading *in) {
    return (speck_list){.up_to = size_asked(in) * (1 + ROUNDING),
                        .removing = in->options->despeckle > 0};
}

void specks_add(speck_list *specks, const oarp_point corners[4]) {
    if (specks->count++ < MOST_SHOWN)
        flat_shape_add(&specks->boxes, (oarp_ring){corners, 4, false});
}

bool specks_finish(reading *in, speck_list *specks, double area) {
    bool many =
        specks->count >= FEWEST_TO_WARN_OF && (double)specks->count >= area / FLOOR_PER_SPECK;
    bool done = true;
    if (specks->removing || many) {
        add_finding(in, "specks",
                    json_pack("{s:I, s:f, s:b}", "count", (json_int_t)specks->count, "up_to",
                              size_asked(in), "removed", specks->removing));
        done = shape_from_flat(&specks->boxes, &in->result->specks) || problem_no_memory(in->fault);
    }
    if (many && !specks->removing)
        warn_of(in, "speckled",
                FACTS("despeckle", NULL, {"count", specks->count}, {"area", USUAL_SPECK}),
                "has %zu specks of up to %g square metres, and routes go round each. If they are "
                "noise, and not the legs of tables, send it with despeckle=%g.",
                specks->count, USUAL_SPECK, USUAL_SPECK);
    flat_shape_free(&specks->boxes);
    return done;
}
