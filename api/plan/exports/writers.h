/* One writer for each export format. */
#ifndef OARP_API_PLAN_EXPORTS_WRITERS_H
#define OARP_API_PLAN_EXPORTS_WRITERS_H

#include "api/plan/exports/track.h"
#include "api/plan/plan.h"

typedef struct {
    const export_source *source;
    const export_options *options;
    const json_t *plan;
    map_frame frame;
    projection *earth; /* NULL on a map with no place there */
    track *tracks;     /* exactly one, for a format that holds no more */
    size_t track_count;
} export_content;

/* The caller checks out->failed. */
typedef bool export_writer(const export_content *content, buffer *out, problem *fault);

export_writer export_csv, export_geojson, export_qgc_plan, export_qgc_wpl, export_ros_path,
    export_svg, export_vda5050;

#endif
