/* Tracks and reports as JSON. */
#include "api/track/report.h"

#include "api/plan/print.h"
#include "api/track/figures.h"

static void write_track(const track *recorded, buffer *out) {
    for (size_t i = 0; i < recorded->pose_count; i++) {
        const track_pose *at = &recorded->poses[i];
        print_number(out, i == 0 ? "{\"x\":" : ",{\"x\":", at->at.x, METRE_PLACES);
        print_number(out, ",\"y\":", at->at.y, METRE_PLACES);
        print_number(out, ",\"t\":", at->time, SECOND_PLACES);
        buffer_text(out, at->tool ? ",\"tool\":true" : ",\"tool\":false");
        if (at->reverse) buffer_text(out, ",\"reverse\":true");
        buffer_text(out, at->jump ? ",\"jump\":true}" : "}");
    }
}

static bool write_tracks(const stored_job *job, buffer *out, problem *fault) {
    job_record record;
    bool done = record_open(&record, job, fault);
    for (size_t r = 0, written = 0; done && r < record.plan.route_count; r++) {
        if (record.tracks[r].pose_count == 0) continue;
        print_count(out, written++ ? ",{\"route\":" : "{\"route\":", r);
        buffer_text(out, ",\"poses\":[");
        write_track(&record.tracks[r], out);
        buffer_text(out, "]}");
    }
    record_close(&record);
    return done;
}

bool tracks_write(const stored_job *job, document *out, problem *fault) {
    *out = (document){.media_type = "application/json", .extension = "json"};
    buffer_text(&out->bytes, "{\"tracks\":[");
    /* The dashboard asks this of every plan that it opens, and most have no poses. */
    bool done = job->batches.size == 0 || write_tracks(job, &out->bytes, fault);
    buffer_text(&out->bytes, "]}\n");
    return done;
}

static void write_row(const report_row *row, buffer *out) {
    print_number(out, "\"coverage\":", row->coverage, RATIO_PLACES);
    print_number(out, ",\"planned_coverage\":", row->planned_coverage, RATIO_PLACES);
    print_number(out, ",\"covered_area\":", row->covered_area, METRE_PLACES);
    print_number(out, ",\"reachable_area\":", row->reachable_area, METRE_PLACES);
    print_number(out, ",\"unreachable_area\":", row->unreachable_area, METRE_PLACES);
    print_number(out, ",\"duration\":", row->duration, SECOND_PLACES);
    print_number(out, ",\"planned_duration\":", row->planned_duration, SECOND_PLACES);
    if (row->reason) print_string(out, ",\"reason\":", row->reason->code);
}

static void write_finish(const finish_row *row, buffer *out) {
    if (isnan(row->finish))
        buffer_text(out, ",\"finish\":null");
    else
        print_number(out, ",\"finish\":", row->finish, SECOND_PLACES);
    print_number(out, ",\"planned_finish\":", row->planned_finish, SECOND_PLACES);
}

static void write_robots(const report_figures *figures, buffer *out) {
    for (size_t i = 0; i < figures->robot_count; i++) {
        const char *name = figures->robots[i].name;
        print_json(out, i == 0 ? ",\"robots\":[{\"name\":" : ",{\"name\":",
                   name ? json_string(name) : json_null());
        write_finish(&figures->robots[i], out);
        buffer_text(out, "}");
    }
    buffer_text(out, "]");
}

static void write_report(const report_figures *figures, const map_frame *frame, buffer *out) {
    buffer_text(out, "{");
    write_row(&figures->whole, out);
    write_finish(&figures->fleet, out);
    write_robots(figures, out);
    print_number(out, ",\"length\":", figures->length, METRE_PLACES);
    print_count(out, ",\"poses\":", figures->poses);
    print_count(out, ",\"jumps\":", figures->jumps);
    buffer_text(out, ",\"zones\":[");
    for (size_t i = 0; i < figures->zone_count; i++) {
        print_string(out, i == 0 ? "{\"name\":" : ",{\"name\":", figures->zones[i].name);
        buffer_text(out, ",");
        write_row(&figures->zones[i], out);
        buffer_text(out, "}");
    }
    print_shape(out, "],\"missed\":", figures->missed, frame);
    buffer_text(out, "}\n");
}

bool report_json(const stored_job *job, const map *floor, document *out, problem *fault) {
    *out = (document){.media_type = "application/json", .extension = "json"};
    report_figures figures;
    bool done = report_measure(&figures, job, floor, fault);
    if (done) write_report(&figures, &floor->frame, &out->bytes);
    record_close(&figures.record);
    return done;
}
