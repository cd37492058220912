/* One writer for each export format. */
#ifndef OARP_API_PLAN_EXPORTS_WRITERS_H
#define OARP_API_PLAN_EXPORTS_WRITERS_H

#include "api/json.h"
#include "api/plan/exports/course.h"
#include "api/plan/plan.h"
#include "api/text.h"

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"

typedef struct {
    const export_source *source;
    const export_options *options;
    const json_t *plan;
    map_frame frame;
    projection *earth; /* NULL on a map with no place there */
    course *courses;   /* exactly one, for a format that holds no more */
    size_t course_count;
    bool curves; /* some route of the plan has an arc, or reverses */
} export_content;

/* The caller checks file->bytes.failed. */
typedef bool export_writer(const export_content *content, document *file, problem *fault);

export_writer export_ardupilot_params, export_csv, export_geojson, export_gpx, export_isoxml,
    export_kml, export_mission_index, export_qgc_plan, export_qgc_wpl, export_ros_path,
    export_ros_paths, export_shapefile, export_svg, export_vda5050;

static inline bool export_has_zones(const export_content *content) {
    return json_array_size(json_object_get(content->plan, "zones")) > 0;
}

/* Whether it was planned by the paper's method, which has no patterns. */
static inline bool export_is_grid(const export_content *content) {
    return text_is(json_span(json_object_get(content->source->request, "method")), "oarp");
}

static inline const char *export_map_name(const export_content *content) {
    const char *name = json_string_value(json_object_get(content->source->map_json, "name"));
    return name && name[0] ? name : "Plan";
}

/* Plans of versions before 1.0.0 have none. */
static inline bool export_has_clock(const export_content *content) {
    return json_object_get(json_object_get(content->plan, "summary"), "finish") != NULL;
}

static inline bool export_has_footprint(const export_content *content) {
    const json_t *robot = json_object_get(content->source->request, "robot");
    const json_t *footprint = json_object_get(robot, "footprint");
    return footprint && !json_is_null(footprint);
}

#endif
