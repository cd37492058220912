/* All calls to PROJ. */
#include "api/map/projection.h"

#include <math.h>
#include <proj.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/text.h"

enum { SURE_MATCH = 70 }; /* proj_identify's score for the same system under another name */

struct projection {
    PJ_CONTEXT *context;
    PJ *to_lonlat; /* NULL for WGS 84 itself, which is common and needs no look-up */
    bool degrees, north_first;
};

static void stay_silent(void *context, int level, const char *message) {
    (void)context;
    (void)level;
    (void)message;
}

static PJ_CONTEXT *open_context(void) {
    PJ_CONTEXT *context = proj_context_create();
    if (!context) return NULL;
    proj_log_func(context, NULL, stay_silent);
    proj_context_set_enable_network(context, 0);
    return context;
}

static projection *new_projection(problem *fault) {
    projection *earth = calloc(1, sizeof *earth);
    if (earth) earth->context = open_context();
    if (earth && earth->context) return earth;
    free(earth);
    problem_no_memory(fault);
    return NULL;
}

void projection_close(projection *earth) {
    if (!earth) return;
    proj_destroy(earth->to_lonlat);
    proj_context_destroy(earth->context);
    free(earth);
}

/* Takes over `system`, and returns the part of it that has the two horizontal axes. */
static PJ *horizontal_part(PJ_CONTEXT *context, PJ *system) {
    while (system) {
        PJ_TYPE type = proj_get_type(system);
        if (type == PJ_TYPE_PROJECTED_CRS || type == PJ_TYPE_GEOGRAPHIC_2D_CRS ||
            type == PJ_TYPE_GEOGRAPHIC_3D_CRS)
            break;
        PJ *part = NULL;
        if (type == PJ_TYPE_COMPOUND_CRS) part = proj_crs_get_sub_crs(context, system, 0);
        if (type == PJ_TYPE_BOUND_CRS) part = proj_get_source_crs(context, system);
        proj_destroy(system);
        system = part;
    }
    return system;
}

static bool read_axes(projection *earth, const char *crs) {
    PJ *system = horizontal_part(earth->context, proj_create(earth->context, crs));
    if (!system) return false;
    PJ *axes = proj_crs_get_coordinate_system(earth->context, system);
    const char *name = NULL;
    double unit = 0;
    bool found = axes && proj_cs_get_axis_info(earth->context, axes, 0, &name, NULL, NULL, &unit,
                                               NULL, NULL, NULL);
    earth->degrees = fabs(unit / RADIANS_PER_DEGREE - 1) < 1e-6;
    earth->north_first =
        text_contains(text_span(name), "latitude") || text_contains(text_span(name), "northing");
    proj_destroy(axes);
    proj_destroy(system);
    return found;
}

projection *projection_of_crs(const char *crs, problem *fault) {
    projection *earth = new_projection(fault);
    if (!earth) return NULL;
    if (strcmp(crs, CRS_WGS84) == 0) {
        earth->degrees = earth->north_first = true;
        return earth;
    }
    PJ *plain =
        read_axes(earth, crs) ? proj_create_crs_to_crs(earth->context, crs, CRS_WGS84, NULL) : NULL;
    if (plain) earth->to_lonlat = proj_normalize_for_visualization(earth->context, plain);
    proj_destroy(plain);
    if (earth->to_lonlat) return earth;
    projection_close(earth);
    problem_set(fault, 422, "bad_map",
                "%.60s is not a geographic or projected system that PROJ knows. Give the map's "
                "EPSG code as crs, or crs=local for plain metres.",
                crs);
    return NULL;
}

/* From metres east and north of the datum, to radians. */
static void write_tangent_steps(char *out, size_t size, lonlat datum) {
    (void)snprintf(out, size, "+step +inv +proj=tmerc +lon_0=%.9f +lat_0=%.9f +ellps=WGS84",
                   datum.lon, datum.lat);
}

/* Zones are 6 degrees wide, but for those off Norway and on Svalbard. */
static int utm_zone(lonlat at) {
    if (at.lat >= 56 && at.lat < 64 && at.lon >= 3 && at.lon < 12) return 32;
    if (at.lat >= 72 && at.lon >= 0 && at.lon < 42) return 31 + 2 * (int)((at.lon + 3) / 12);
    return (int)((at.lon + 180) / 6) % 60 + 1;
}

/* From offsets in the datum's UTM grid, to radians. */
static void write_grid_steps(PJ_CONTEXT *context, char *out, size_t size, lonlat datum) {
    char grid[48];
    (void)snprintf(grid, sizeof grid, "+proj=utm +zone=%d +ellps=WGS84", utm_zone(datum));
    PJ *to_grid = proj_create(context, grid);
    PJ_COORD at = proj_coord(proj_torad(datum.lon), proj_torad(datum.lat), 0, 0);
    if (to_grid) at = proj_trans(to_grid, PJ_FWD, at);
    proj_destroy(to_grid);
    (void)snprintf(out, size, "+step +proj=affine +xoff=%.6f +yoff=%.6f +step +inv %s", at.xy.x,
                   at.xy.y, grid);
}

projection *projection_open(const map_frame *frame, problem *fault) {
    if (!frame->has_datum) return projection_of_crs(frame->crs, fault);
    projection *earth = new_projection(fault);
    if (!earth) return NULL;
    char to_radians[160], steps[256];
    if (frame->utm_grid)
        write_grid_steps(earth->context, to_radians, sizeof to_radians, frame->datum);
    else
        write_tangent_steps(to_radians, sizeof to_radians, frame->datum);
    (void)snprintf(steps, sizeof steps,
                   "+proj=pipeline %s +step +proj=unitconvert +xy_in=rad +xy_out=deg", to_radians);
    earth->to_lonlat = proj_create(earth->context, steps);
    if (earth->to_lonlat) return earth;
    projection_close(earth);
    problem_no_memory(fault);
    return NULL;
}

bool projection_takes_degrees(const projection *earth) { return earth->degrees; }
bool projection_north_first(const projection *earth) { return earth->north_first; }

bool projection_was_ballpark(projection *earth) {
    PJ *used = earth->to_lonlat ? proj_trans_get_last_used_operation(earth->to_lonlat) : NULL;
    bool ballpark = used && proj_coordoperation_has_ballpark_transformation(earth->context, used);
    proj_destroy(used);
    return ballpark;
}

static bool transform(projection *earth, PJ_DIRECTION direction, double *x, double *y) {
    if (earth->to_lonlat) {
        proj_errno_reset(earth->to_lonlat);
        PJ_COORD moved = proj_trans(earth->to_lonlat, direction, proj_coord(*x, *y, 0, HUGE_VAL));
        *x = moved.xy.x;
        *y = moved.xy.y;
    }
    return isfinite(*x) && isfinite(*y);
}

static bool is_on_earth(lonlat place) { return fabs(place.lon) <= 360 && fabs(place.lat) <= 90; }

bool projection_to_exact_lonlat(projection *earth, oarp_point point, lonlat *place) {
    *place = (lonlat){point.x, point.y};
    return transform(earth, PJ_FWD, &place->lon, &place->lat) && is_on_earth(*place);
}

bool projection_to_lonlat(projection *earth, oarp_point point, lonlat *place) {
    if (!projection_to_exact_lonlat(earth, point, place)) return false;
    *place = lonlat_rounded(*place);
    return true;
}

bool projection_to_xy(projection *earth, lonlat place, oarp_point *point) {
    *point = (oarp_point){place.lon, place.lat};
    return is_on_earth(place) && transform(earth, PJ_INV, &point->x, &point->y);
}

/* The code in the AUTHORITY["EPSG","n"] that closes the whole definition. */
static bool stated_code(span wkt, char code[CRS_CODE_SIZE]) {
    static const char opening[] = "AUTHORITY[\"EPSG\",\"";
    static const char closing[] = "\"]]";
    if (wkt.size < strlen(closing) || !text_is(text_from(wkt, wkt.size - strlen(closing)), closing))
        return false;
    wkt.size -= strlen(closing);
    size_t digits = wkt.size;
    while (digits > 0 && text_is_digit(wkt.data[digits - 1])) digits--;
    span tail = text_from(wkt, digits - strlen(opening));
    return text_starts(tail, opening) && crs_from_name(tail, code);
}

static void identify(const char *wkt, char crs[CRS_SIZE]) {
    PJ_CONTEXT *context = open_context();
    if (!context) return;
    PJ *system = proj_create(context, wkt);
    int *scores = NULL;
    PJ_OBJ_LIST *matches = system ? proj_identify(context, system, "EPSG", NULL, &scores) : NULL;
    int count = matches ? proj_list_get_count(matches) : 0;
    if (count > 0 && scores[0] >= SURE_MATCH && (count == 1 || scores[1] < scores[0])) {
        PJ *best = proj_list_get(context, matches, 0);
        const char *code = best ? proj_get_id_code(best, 0) : NULL;
        if (code) (void)snprintf(crs, CRS_SIZE, "EPSG:%s", code);
        proj_destroy(best);
    }
    proj_int_list_destroy(scores);
    proj_list_destroy(matches);
    proj_destroy(system);
    proj_context_destroy(context);
}

bool crs_from_wkt(reading *in, span wkt, char crs[CRS_SIZE]) {
    wkt = text_trim(wkt);
    if (stated_code(wkt, crs)) return true;
    /* Through these, a definition could make PROJ open files on this machine. */
    bool names_files = text_contains(wkt, "=") || text_contains(wkt, "FILE") ||
                       text_contains(wkt, "GRIDS") || text_contains(wkt, "GEOIDMODEL");
    if (names_files || wkt.size >= CRS_SIZE)
        return refuse(in, "is not a plain definition of a coordinate system. Give the map's EPSG "
                          "code as crs.") ||
               problem_about(in->fault, "crs");
    char definition[CRS_SIZE];
    text_copy(definition, sizeof definition, wkt);
    memcpy(crs, definition, CRS_SIZE);
    identify(definition, crs);
    return true;
}
