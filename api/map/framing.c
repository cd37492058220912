#include "api/map/framing.h"

#include <math.h>

#include "api/text.h"

#define LENGTH_TOLERANCE 1e-3
#define PROBE_LENGTH 10.0

/* Whether, at `at`, a step along either axis is as long on the ground as on the grid, and y lies
 * to the left of x. */
static bool is_true_at(projection *source, projection *ground, oarp_point at) {
    oarp_point probes[3] = {at, {at.x + PROBE_LENGTH, at.y}, {at.x, at.y + PROBE_LENGTH}};
    for (size_t i = 0; i < 3; i++) {
        lonlat place;
        if (!projection_to_exact_lonlat(source, probes[i], &place) ||
            !projection_to_xy(ground, place, &probes[i]))
            return false;
    }
    oarp_point x = {(probes[1].x - probes[0].x) / PROBE_LENGTH,
                    (probes[1].y - probes[0].y) / PROBE_LENGTH};
    oarp_point y = {(probes[2].x - probes[0].x) / PROBE_LENGTH,
                    (probes[2].y - probes[0].y) / PROBE_LENGTH};
    /* The greatest and the least stretch, in any direction, are turn + shear and turn - shear. */
    double turn = hypot(x.x + y.y, x.y - y.x) / 2;
    double shear = hypot(x.x - y.y, x.y + y.x) / 2;
    return fabs(turn - 1) + shear <= LENGTH_TOLERANCE;
}

static bool choose_local_frame(reading *in, extent box) {
    map_frame *frame = &in->result->frame;
    frame->has_datum = in->options->has_datum;
    frame->datum = in->options->datum;
    double reach = fmax(fmax(-box.low.x, box.high.x), fmax(-box.low.y, box.high.y));
    if (!frame->has_datum || reach <= MAX_DATUM_DISTANCE) return true;
    return problem_field(in->fault, "datum",
                         "is the place of x = 0, y = 0, but the map reaches %.0f km from there; "
                         "the limit is %d km. For a projected map, give its EPSG code as crs.",
                         reach / 1000, MAX_DATUM_DISTANCE / 1000) ||
           problem_value(in->fault, "distance", reach) ||
           problem_value(in->fault, "limit", MAX_DATUM_DISTANCE);
}

void warn_of_ballpark(reading *in, projection *source, const char *crs) {
    if (projection_was_ballpark(source))
        warn_of(in, "datum_unknown", NO_FACTS,
                "is in %.60s, and no shift from its datum to WGS 84 is known there. Longitudes and "
                "latitudes can be 150 m off or more. Convert the file to WGS 84 in your GIS.",
                crs);
}

bool choose_frame(reading *in, const char *crs, projection *source, extent box) {
    map_frame *frame = &in->result->frame;
    text_copy(frame->crs, sizeof frame->crs, text_span(crs));
    if (!source) return choose_local_frame(in, box);

    oarp_point centre = {(box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2};
    if (!projection_to_lonlat(source, centre, &frame->datum))
        return refuse(in,
                      "lies around (%.9g, %.9g), which is no place in %.60s. Give the right crs, "
                      "or crs=local for plain metres.",
                      centre.x, centre.y, crs) ||
               problem_about(in->fault, "crs");
    warn_of_ballpark(in, source, crs);
    frame->has_datum = frame->lonlat_geometry = true;
    if (!projection_takes_degrees(source)) {
        projection *ground = projection_open(frame, in->fault);
        if (!ground) return false;
        if (is_true_at(source, ground, box.low) && is_true_at(source, ground, box.high))
            frame->has_datum = frame->lonlat_geometry = false;
        projection_close(ground);
    }
    if (!frame->has_datum) frame->datum = (lonlat){0, 0};
    if (in->options->has_datum && frame->has_datum) frame->datum = in->options->datum;
    if (in->options->has_datum && !frame->has_datum)
        warn_of(in, "option_ignored", FIELD("datum"),
                "keeps the x and y of %.60s, so datum has no effect.", crs);
    return true;
}
