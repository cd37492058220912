/* One writer for each export format. */
#ifndef OARP_API_PLAN_EXPORTS_WRITERS_H
#define OARP_API_PLAN_EXPORTS_WRITERS_H

#include "api/plan/exports/course.h"
#include "api/plan/plan.h"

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

export_writer export_csv, export_geojson, export_mission_index, export_qgc_plan, export_qgc_wpl,
    export_ros_path, export_ros_paths, export_svg, export_vda5050;

static inline bool export_has_zones(const export_content *content) {
    return json_array_size(json_object_get(content->plan, "zones")) > 0;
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
