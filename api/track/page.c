/* The report as a page for a customer. It loads nothing and runs nothing. */
#include "api/plan/print.h"
#include "api/track/figures.h"
#include "api/track/report.h"

static const char STYLE[] =
    "@page{margin:14mm}"
    "body{max-width:56rem;margin:2rem auto;padding:0 1rem;color:#1c2733;background:#fff;"
    "font:15px/1.45 Inter,Helvetica,Arial,sans-serif;print-color-adjust:exact;"
    "-webkit-print-color-adjust:exact}"
    "h1{margin:.1rem 0;font-size:1.9rem;line-height:1.2}"
    "h1,header p,tbody th{overflow-wrap:anywhere}"
    "p{margin:.2rem 0}header p,dt,small,footer,thead{color:#566473}"
    "dl{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(14rem,45%),1fr));gap:.7rem;"
    "margin:1.3rem 0 .6rem}"
    "dl div{padding:.7rem .9rem;border:1px solid #d5d9de;border-radius:8px}"
    "dd{margin:0}dd b{display:block;font-size:1.45rem}"
    "svg{display:block;width:100%;height:auto;max-height:170mm;break-inside:avoid}"
    "table{width:100%;margin:.8rem 0;border-collapse:collapse;font-variant-numeric:tabular-nums}"
    "tr{break-inside:avoid}th,td{padding:.35rem .5rem;border-bottom:1px solid #e3e6ea;"
    "text-align:right}td{white-space:nowrap}th:first-child{text-align:left}"
    "tbody th{font-weight:400}th small{display:block;color:#a3202f}"
    ".bar{display:inline-block;width:7rem;height:.55rem;margin-right:.6rem;background:#f4a3ad}"
    ".bar rect{fill:#0072b2}.bar+b{display:inline-block;min-width:4em}"
    "footer{margin-top:1.2rem;font-size:.8rem}"
    "@media print{body{margin:0;padding:0;font-size:13px}}"
    "@media screen and (max-width:44rem){.bar{display:none}dd b{font-size:1.15rem}"
    "table{font-size:.75rem}th,td{padding:.35rem .2rem}td{white-space:normal}"
    ".bar+b{min-width:0}tbody th{min-width:4em}footer{overflow-wrap:anywhere}}";

static void print_length(buffer *out, const char *before, double length) {
    enum { KILOMETRE = 1000 };
    if (length >= 10 * KILOMETRE)
        buffer_format(out, "%s%.1f km", before, length / KILOMETRE);
    else
        buffer_format(out, "%s%.0f m", before, length);
}

static void print_area(buffer *out, const char *before, double area) {
    enum { HECTARE = 10000 };
    if (area >= 10 * HECTARE)
        buffer_format(out, "%s%.1f ha", before, area / HECTARE);
    else
        buffer_format(out, "%s%.*f m²", before, area < 100, area);
}

static void write_heading(const page_heading *heading, const json_t *request, buffer *out) {
    const char *label = json_string_value(json_object_get(request, "label"));
    const char *place = heading->place && *heading->place ? heading->place : "Unnamed floor";
    print_markup(out,
                 "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                 "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
                 "<title>Coverage report: ",
                 place);
    buffer_format(out, "</title>\n<style>%s</style>\n<header><p>Coverage report</p>\n", STYLE);
    print_markup(out, "<h1>", place);
    buffer_text(out, "</h1>\n<p>");
    if (label && *label) {
        print_markup(out, "", label);
        buffer_text(out, " · ");
    }
    if (heading->heard_at)
        buffer_format(out, "Recorded up to %.10s, %.5s UTC", heading->heard_at,
                      heading->heard_at + sizeof "2000-01-01");
    else
        buffer_text(out, "No position has been recorded yet");
    buffer_text(out, "</p></header>\n");
}

static void print_finish(buffer *out, const char *before, double finish) {
    buffer_text(out, before);
    if (isnan(finish))
        buffer_text(out, "No record");
    else
        print_duration(out, "", finish);
}

static void write_totals(const report_figures *figures, buffer *out) {
    const report_row *whole = &figures->whole;
    print_share(out, "<dl>\n<div><dt>Covered<dd><b>", whole->coverage);
    print_share(out, "</b><small>", whole->planned_coverage);
    print_area(out, " planned</small></div>\n<div><dt>Area covered<dd><b>", whole->covered_area);
    print_area(out, "</b><small>of ", whole->reachable_area);
    print_area(out, " in reach</small></div>\n<div><dt>Out of reach<dd><b>",
               whole->unreachable_area);
    print_finish(out, "</b></div>\n<div><dt>Finished after<dd><b>", figures->fleet.finish);
    print_duration(out, "</b><small>", figures->fleet.planned_finish);
    buffer_format(out, " planned</small></div>\n<div><dt>Time%s<dd><b>",
                  figures->robot_count > 1 ? ", all robots added" : "");
    print_duration(out, "", whole->duration);
    print_duration(out, "</b><small>", whole->planned_duration);
    print_length(out, " planned</small></div>\n<div><dt>Distance<dd><b>", figures->length);
    buffer_text(out, "</b></div>\n</dl>\n");
}

static void write_robots(const report_figures *figures, buffer *out) {
    if (figures->robot_count < 2) return;
    buffer_text(out, "<table>\n<thead><tr><th>Robot<th>Finished "
                     "after<th>Planned<th>Difference</thead>\n<tbody>\n");
    for (size_t i = 0; i < figures->robot_count; i++) {
        const finish_row *row = &figures->robots[i];
        print_markup(out, "<tr><th scope=\"row\">", row->name ? row->name : "Robot ");
        if (!row->name) print_count(out, "", i + 1); /* as the dashboard counts them */
        print_finish(out, "<td>", row->finish);
        print_duration(out, "<td>", row->planned_finish);
        buffer_text(out, "<td>");
        double late = row->finish - row->planned_finish;
        if (fabs(late) >= 1) print_duration(out, "", fabs(late));
        if (!isnan(late))
            buffer_text(out, late >= 1 ? " late\n" : late <= -1 ? " early\n" : "On time\n");
    }
    buffer_text(out, "</table>\n");
}

static void write_zones(const report_figures *figures, buffer *out) {
    if (figures->zone_count == 0) return;
    buffer_text(out, "<table>\n<thead><tr><th>Zone<th>Covered<th>Planned<th>Area covered"
                     "<th>Out of reach<th>Time at work</thead>\n<tbody>\n");
    for (const report_row *row = figures->zones; row < figures->zones + figures->zone_count;
         row++) {
        print_markup(out, "<tr><th scope=\"row\">", row->name);
        if (row->reason) buffer_format(out, "<small>Not covered: %s</small>", row->reason->words);
        print_share(out, "<td><svg class=\"bar\"><rect height=\"100%\" width=\"", row->coverage);
        print_share(out, "\"/></svg><b>", row->coverage);
        print_share(out, "</b><td>", row->planned_coverage);
        print_area(out, "<td>", row->covered_area);
        print_area(out, " of ", row->reachable_area);
        print_area(out, "<td>", row->unreachable_area);
        print_duration(out, "<td>", row->duration);
        buffer_text(out, "\n");
    }
    buffer_text(out, "</table>\n");
}

static void write_notes(const report_figures *figures, const char *job_id, buffer *out) {
    buffer_format(
        out,
        "<footer><p>Measured from the %zu positions that the machine reported. Shares are "
        "of the floor that it was to cover and can reach.",
        figures->poses);
    if (figures->jumps > 0)
        buffer_format(out, " The record has %zu gap%s, in which nothing counts as covered.",
                      figures->jumps, figures->jumps == 1 ? "" : "s");
    if (figures->record.before.swept_count > 0)
        buffer_text(out, " This job carries on from an earlier one, whose area is included, and "
                         "whose time and distance are not.");
    buffer_format(out, "</p>\n<p>Job %s</p></footer>\n</html>\n", job_id);
}

typedef struct {
    const report_figures *figures;
    plan_overlay overlay;
} drawing;

static void list_lines(arena *memory, void *argument) {
    drawing *picture = argument;
    const job_record *record = &picture->figures->record;
    LIST(driven_line) lines = {.memory = memory};
    for (const track *recorded = record->tracks;
         recorded < record->tracks + record->plan.route_count; recorded++) {
        point *points = NEW(memory, point, recorded->pose_count);
        for (size_t i = 0; i < recorded->pose_count; i++) {
            const track_pose *end = &recorded->poses[i];
            points[i] = end->at;
            if (i == 0 || end->jump) continue;
            if (i == 1 || end[-1].jump || end[-1].tool != end->tool ||
                end[-1].reverse != end->reverse)
                PUSH(&lines, (driven_line){&points[i - 1], 1, end->tool, end->reverse});
            LAST(&lines).point_count++;
        }
    }
    picture->overlay = (plan_overlay){lines.items, lines.count, &picture->figures->missed};
}

static bool write_picture(report_figures *figures, const map *floor, const json_t *map_json,
                          buffer *out, problem *fault) {
    drawing picture = {.figures = figures};
    export_source source = {figures->record.job->plan, figures->record.job->request, map_json,
                            floor, .overlay = &picture.overlay};
    export_options options = {0};
    document svg = {0};
    bool drawn = record_run(&figures->record, list_lines, &picture, fault) &&
                 export_option_set(&options, "format", "svg", fault) &&
                 plan_export(&source, &options, &svg, fault);
    buffer_append(out, svg.bytes.data, svg.bytes.size);
    buffer_free(&svg.bytes);
    return drawn;
}

bool report_page(const stored_job *job, const map *floor, const json_t *map_json,
                 const page_heading *heading, document *out, problem *fault) {
    *out = (document){.media_type = "text/html; charset=utf-8", .extension = "html"};
    report_figures figures;
    bool done = report_measure(&figures, job, floor, fault);
    if (done) {
        write_heading(heading, job->request, &out->bytes);
        write_totals(&figures, &out->bytes);
        done = write_picture(&figures, floor, map_json, &out->bytes, fault);
        write_robots(&figures, &out->bytes);
        write_zones(&figures, &out->bytes);
        write_notes(&figures, heading->job_id, &out->bytes);
    }
    record_close(&figures.record);
    return done;
}
