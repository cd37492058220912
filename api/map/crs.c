#include "api/map/crs.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/text.h"

#define LENGTH_TOLERANCE 1e-3
#define PROBE_LENGTH 10.0
#define STEPS_PER_DEGREE 1e9

enum { LONGEST_CODE = 8 };

extent extent_empty(void) { return (extent){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}}; }

void extent_add(extent *box, oarp_point point) {
    if (point.x < box->low.x) box->low.x = point.x;
    if (point.y < box->low.y) box->low.y = point.y;
    if (point.x > box->high.x) box->high.x = point.x;
    if (point.y > box->high.y) box->high.y = point.y;
}

extent extent_of(const oarp_point *points, size_t count) {
    extent box = extent_empty();
    for (size_t i = 0; i < count; i++) extent_add(&box, points[i]);
    return box;
}

double longitude_near(double lon, double near) { return lon + 360 * rint((near - lon) / 360); }

lonlat lonlat_rounded(lonlat place) {
    return (lonlat){round(longitude_near(place.lon, 0) * STEPS_PER_DEGREE) / STEPS_PER_DEGREE + 0.0,
                    round(place.lat * STEPS_PER_DEGREE) / STEPS_PER_DEGREE + 0.0};
}

bool crs_from_name(span name, char code[CRS_CODE_SIZE]) {
    name = text_trim(name);
    bool local = text_is(name, CRS_LOCAL);
    if (local || text_contains(name, "CRS84") || text_is(name, "WGS84")) {
        text_copy(code, CRS_CODE_SIZE, text_span(local ? CRS_LOCAL : CRS_WGS84));
        return true;
    }
    size_t start = name.size;
    while (start > 0 && text_is_digit(name.data[start - 1])) start--;
    span digits = text_from(name, start);
    /* In a compound name such as EPSG:25832+5783 the last code is that of the heights. */
    bool compound = text_contains(name, "+") || text_contains(name, "crs,");
    if (!text_contains(name, "EPSG") || compound || digits.size == 0 || digits.size > LONGEST_CODE)
        return false;
    (void)snprintf(code, CRS_CODE_SIZE, "EPSG:%.*s", (int)digits.size, digits.data);
    return true;
}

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
                         reach / 1000, MAX_DATUM_DISTANCE / 1000);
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
                      centre.x, centre.y, crs);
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
        warn_of(in, "option_ignored", "keeps the x and y of %.60s, so datum has no effect.", crs);
    return true;
}
