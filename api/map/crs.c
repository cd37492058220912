#include "api/map/crs.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/text.h"

#define STEPS_PER_DEGREE 1e9

enum { LONGEST_CODE = 8 };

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
