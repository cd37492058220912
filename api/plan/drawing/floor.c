/* Shows a map's floor as it was understood. */
#include <stdio.h>

#include "api/map/geometry.h"
#include "api/plan/drawing/floor_png.h"
#include "api/plan/drawing/sheet.h"
#include "api/plan/plan.h"
#include "api/plan/print.h"
#include "api/spelling.h"
#include "api/text.h"

/* GeoJSON takes 200 bytes of memory a corner on its way out. */
enum { MAX_DRAWN_CORNERS = 2000000 };

enum { AS_GEOJSON, AS_SVG, AS_PNG, AS_OBSTACLES };

static const char *const FORMATS[] = {"geojson", "svg", "png", "obstacles", NULL};
static const char *const EXTENSIONS[] = {"geojson", "svg", "png", "geojson"};
static const char *const MEDIA_TYPES[] = {"application/geo+json", "image/svg+xml", "image/png",
                                          "application/geo+json"};

static void write_feature(buffer *out, const char *type, const oarp_shape *shape,
                          const map_frame *frame) {
    print_string(out, "{\"type\":\"Feature\",\"properties\":{\"type\":", type);
    print_shape(out, "},\"geometry\":", *shape, frame);
    buffer_text(out, "}");
}

/* The two features do not overlap, so the file can be uploaded again as the same map. */
static void write_work_and_drive_only(const map *source, const oarp_shape *floor, buffer *out) {
    geos engine = GEOS_init_r();
    if (!engine) {
        out->failed = true;
        return;
    }
    GEOSGeometry *rest = polygons_minus(engine, outline_polygons(engine, floor),
                                        outline_polygons(engine, &source->drive_only));
    oarp_shape work = {0};
    if (!rest || !polygons_to_shape(engine, rest, &work)) out->failed = true;
    polygons_free(engine, rest);
    GEOS_finish_r(engine);
    write_feature(out, "work", &work, &source->frame);
    buffer_text(out, ",");
    write_feature(out, "drive_only", &source->drive_only, &source->frame);
    shape_free(&work);
}

static void begin_collection(const map_frame *frame, buffer *out) {
    print_json(out, "{\"type\":\"FeatureCollection\",\"frame\":", frame_json(frame));
    /* The old "crs" member is still how a GIS learns that positions are projected. */
    if (!frame->lonlat_geometry && text_starts(text_span(frame->crs), "EPSG:")) {
        print_string(out, ",\"crs\":{\"type\":\"name\",\"properties\":{\"name\":", frame->crs);
        buffer_text(out, "}}");
    }
    buffer_text(out, ",\"features\":[");
}

static void obstacles_geojson(const map *source, buffer *out) {
    bool obstacles = source->obstacles.ring_count > 0, specks = source->specks.ring_count > 0;
    begin_collection(&source->frame, out);
    if (obstacles) write_feature(out, "obstacle", &source->obstacles, &source->frame);
    if (obstacles && specks) buffer_text(out, ",");
    if (specks) write_feature(out, "speck", &source->specks, &source->frame);
    buffer_text(out, "]}\n");
}

static void floor_geojson(const map *source, const floor_outline *outline, buffer *out) {
    begin_collection(&source->frame, out);
    if (source->drive_only.ring_count > 0)
        write_work_and_drive_only(source, &outline->shape, out);
    else
        write_feature(out, "work", &outline->shape, &source->frame);
    buffer_text(out, "]}\n");
}

static void floor_svg(const map *source, const floor_outline *outline, buffer *out) {
    sheet page;
    sheet_open(&page, source, outline);
    sheet_walls(&page);
    if (source->dock.present) sheet_dock(&page, source->dock.point, NULL);
    char subtitle[160];
    snprintf(subtitle, sizeof subtitle, "%.1f m² of free floor, in white · %.1f × %.1f m",
             source->free_area, outline->most.x - outline->least.x,
             outline->most.y - outline->least.y);
    sheet_close(&page, source->name[0] ? source->name : "Floor", subtitle, out);
}

bool floor_export(const map *source, const char *format, document *out, problem *fault) {
    *out = (document){0};
    int index = format ? spelling_choice(format, FORMATS) : AS_GEOJSON;
    if (index < 0)
        return problem_field(
            fault, "format",
            "must be \"geojson\", \"svg\", \"png\" or \"obstacles\", not \"%.*s\".",
            text_quoted(text_span(format)), format);
    *out = (document){.media_type = MEDIA_TYPES[index], .extension = EXTENSIONS[index]};
    if (index == AS_OBSTACLES) {
        obstacles_geojson(source, &out->bytes);
        return !out->bytes.failed || problem_no_memory(fault);
    }
    floor_outline outline;
    if (!floor_outline_make(source, &outline, fault)) return false;
    size_t corners = outline.point_count;
    bool fits = index == AS_PNG || corners <= MAX_DRAWN_CORNERS;
    if (index == AS_PNG) floor_png(source, &outline, &out->bytes);
    if (index == AS_SVG && fits) floor_svg(source, &outline, &out->bytes);
    if (index == AS_GEOJSON && fits) floor_geojson(source, &outline, &out->bytes);
    floor_outline_free(&outline);
    if (!fits)
        return problem_set(fault, 422, "too_large",
                           "The floor has %zu corners; the limit for %s is %d. Ask for format=png.",
                           corners, FORMATS[index], MAX_DRAWN_CORNERS) ||
               problem_value(fault, "count", corners) ||
               problem_value(fault, "limit", MAX_DRAWN_CORNERS);
    return !out->bytes.failed || problem_no_memory(fault);
}
