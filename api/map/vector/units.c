#include "api/map/vector/units.h"

#include <math.h>
#include <string.h>

/* Widths that settle the units: 0.2 is 20 cm or 22 km, so degrees; 1 is 1 m or 111 km, so metres.
 * Between the two, the format's custom decides. */
#define SURELY_DEGREES 0.2
#define SURELY_METRES 1.0

/* The greatest width or height of any ring, measured as if in degrees of arc. */
static double widest_ring(const sketch *drawn, size_t first, size_t end) {
    double widest = 0;
    for (size_t r = first; r < end; r++) {
        oarp_ring ring = sketch_ring_at(drawn, r);
        if (ring.point_count == 0) continue;
        extent box = extent_empty();
        for (size_t i = 0; i < ring.point_count; i++)
            extent_add(&box, (oarp_point){longitude_near(ring.points[i].x, ring.points[0].x),
                                          ring.points[i].y});
        double narrowing = fabs(box.low.y) <= 90 ? cos(box.low.y * RADIANS_PER_DEGREE) : 1;
        widest = fmax(widest, fmax((box.high.x - box.low.x) * narrowing, box.high.y - box.low.y));
    }
    return widest;
}

static bool lies_within(extent box, double x, double y) {
    return extent_holds((extent){{-x, -y}, {x, y}}, box);
}

bool in_range_of_degrees(extent box) { return lies_within(box, 360, 90); }

bool rings_look_like_degrees(const sketch *drawn, size_t first, size_t end) {
    for (size_t r = first; r < end; r++) {
        oarp_ring ring = sketch_ring_at(drawn, r);
        if (!in_range_of_degrees(extent_of(ring.points, ring.point_count))) return false;
    }
    return widest_ring(drawn, first, end) < SURELY_DEGREES;
}

bool looks_like_degrees(const sketch *drawn) {
    return rings_look_like_degrees(drawn, 0, drawn->ring_count);
}

static const char *guess_crs(const sketch *drawn) {
    double width = widest_ring(drawn, 0, drawn->ring_count);
    format_units units = drawn->source.units;
    extent box = extent_of(sketch_points(drawn), drawn->point_count);
    bool in_range = in_range_of_degrees(box);
    if (!in_range && width < SURELY_DEGREES && lies_within(box, 90, 180)) {
        refuse(drawn->in, "seems to have latitude before longitude: its second coordinate passes "
                          "90. Swap them, or give crs=local if they are metres.");
        problem_about(drawn->in->fault, "crs");
        return NULL;
    }
    bool degrees =
        in_range && width < (units == UNITS_USUALLY_DEGREES ? SURELY_METRES : SURELY_DEGREES);
    if (degrees && units != UNITS_USUALLY_DEGREES)
        warn_of(drawn->in, "assumed_degrees", FACTS("crs", NULL, {"width", width}),
                "is only %.2g across, so it was read as longitude and latitude. Give "
                "crs=EPSG:4326 to confirm that, or crs=local for metres.",
                width);
    if (!degrees && units != UNITS_USUALLY_METRES)
        warn_of(drawn->in, "assumed_metres", FIELD("crs"),
                "is too large for longitude and latitude, so it was read as metres. Give "
                "crs=local to confirm that, or its EPSG code as crs.");
    return degrees ? CRS_WGS84 : CRS_LOCAL;
}

const char *choose_crs(const sketch *drawn) {
    return drawn->source.crs[0] ? drawn->source.crs : guess_crs(drawn);
}

const char *crs_beside(const sketch *drawn, size_t first, size_t end) {
    const char *main = drawn->source.crs;
    if (strcmp(main, CRS_LOCAL) == 0) return main;
    if (rings_look_like_degrees(drawn, first, end)) return CRS_WGS84;
    return strcmp(main, CRS_WGS84) == 0 ? CRS_LOCAL : main;
}
