#include "api/map/crs.h"
#include "api/map/shape.h"
#include "api/plan/print.h"

/* `earth` is NULL where geometry is in metres. Outlines run anticlockwise, and holes clockwise. */
static void print_ring(oarp_ring ring, const map_frame *frame, projection *earth, buffer *out) {
    bool reversed = (ring_signed_area(ring) < 0) != ring.hole;
    int places = earth ? DEGREE_PLACES : METRE_PLACES;
    for (size_t i = 0; i <= ring.point_count; i++) {
        oarp_point at = ring.points[(reversed ? ring.point_count - i : i) % ring.point_count];
        lonlat place = {0};
        if (earth && !projection_to_lonlat(earth, at, &place)) out->failed = true;
        if (earth) at = (oarp_point){longitude_near(place.lon, frame->datum.lon), place.lat};
        print_number(out, i == 0 ? "[[" : "],[", at.x, places);
        print_number(out, ",", at.y, places);
    }
    buffer_text(out, "]]");
}

void print_shape(buffer *out, const char *before, oarp_shape shape, const map_frame *frame) {
    problem fault;
    projection *earth = frame->lonlat_geometry ? projection_open(frame, &fault) : NULL;
    if (frame->lonlat_geometry && !earth) out->failed = true;
    buffer_format(out, "%s{\"type\":\"MultiPolygon\",\"coordinates\":[", before);
    for (size_t i = 0; i < shape.ring_count; i++) {
        buffer_text(out, i == 0 ? "[" : shape.rings[i].hole ? "," : "],[");
        print_ring(shape.rings[i], frame, earth, out);
    }
    buffer_text(out, shape.ring_count ? "]]}" : "]}");
    projection_close(earth);
}
