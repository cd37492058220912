#include "api/map/vector/sources.h"

#include <string.h>

#include "api/map/framing.h"
#include "api/map/vector/units.h"

bool read_prj_beside(sketch *drawn, const file_list *files, const map_file *owner) {
    reading *in = drawn->in;
    map_file *prj = files_companion(files, owner, FILE_PRJ, "prj");
    if (!prj || in->options->crs[0]) return true;
    const char *subject = in->subject;
    file_begin(in, prj);
    bool done =
        prj->kind == FILE_PRJ
            ? crs_from_wkt(in, prj->content, drawn->source.crs)
            : refuse(in, "does not start with GEOGCS or PROJCS. Give the EPSG code as crs.");
    in->subject = subject;
    return done;
}

static const sketch_source *source_of(const sketch *drawn, size_t ring) {
    const sketch_source *sources = (const void *)drawn->sources.data;
    return &sources[sketch_feature_of(drawn, ring)->source];
}

static bool is_selected(const sketch *drawn, size_t ring) {
    return sketch_rings(drawn)[ring].role != ROLE_NONE && sketch_rings(drawn)[ring].count > 0;
}

/* That of the first work area, unless only others name their system. */
static sketch_source main_source(const sketch *drawn) {
    const sketch_source *best = (const void *)drawn->sources.data;
    int most = -1;
    for (size_t i = 0; i < drawn->ring_count; i++) {
        const sketch_source *source = source_of(drawn, i);
        int merit = 2 * (source->crs[0] != '\0') + (sketch_rings(drawn)[i].role == ROLE_WORK);
        if (!is_selected(drawn, i) || merit <= most) continue;
        most = merit;
        best = source;
    }
    return *best;
}

/* The rings of one source, on their way to the main system. */
typedef struct {
    size_t first, end;
    const char *crs;
    bool swapping;
    projection *from, *to; /* `to` is NULL if they are in it already */
} conversion;

static bool convert_point(const conversion *job, oarp_point *at) {
    if (job->swapping) *at = (oarp_point){at->y, at->x};
    lonlat place;
    return !job->to || (projection_to_exact_lonlat(job->from, *at, &place) &&
                        projection_to_xy(job->to, place, at));
}

static bool convert_rings(sketch *drawn, const conversion *job) {
    for (size_t i = job->first; i < job->end; i++) {
        const sketch_ring *ring = &sketch_rings(drawn)[i];
        for (size_t at = ring->first; is_selected(drawn, i) && at < ring->first + ring->count;
             at++) {
            oarp_point given = sketch_points(drawn)[at];
            if (!convert_point(job, &sketch_points(drawn)[at]))
                return refuse(drawn->in, "has the point (%.9g, %.9g), which is no place in %.60s.",
                              given.x, given.y, job->crs);
        }
    }
    if (job->to) warn_of_ballpark(drawn->in, job->from, job->crs);
    return true;
}

static bool open_conversion(reading *in, conversion *job, const char *main, bool official_order) {
    bool differs = strcmp(job->crs, main) != 0, local = strcmp(job->crs, CRS_LOCAL) == 0;
    if (differs && (local || strcmp(main, CRS_LOCAL) == 0))
        return refuse(in,
                      "mixes plain metres and %.60s. Save all its files and layers in one system.",
                      local ? main : job->crs);
    if (!differs && (local || !official_order)) return true;
    job->from = projection_of_crs(job->crs, in->fault);
    if (job->from && differs) job->to = projection_of_crs(main, in->fault);
    if (!job->from || (differs && !job->to)) return false;
    job->swapping = official_order && projection_north_first(job->from);
    return true;
}

static bool unite_source(sketch *drawn, size_t first, size_t end) {
    const sketch_source *source = source_of(drawn, first);
    conversion job = {.first = first, .end = end, .crs = source->crs};
    if (!job.crs[0]) job.crs = crs_beside(drawn, first, end);
    bool done = open_conversion(drawn->in, &job, drawn->source.crs, source->official_order) &&
                convert_rings(drawn, &job);
    projection_close(job.from);
    projection_close(job.to);
    return done;
}

/* Lines of one source. One that has no place in the main system loses its points, and is no fault.
 */
static void unite_unused(sketch *drawn, unused_line *lines, size_t count) {
    const sketch_source *source =
        (const sketch_source *)(const void *)drawn->sources.data + lines->source;
    oarp_point *points = (void *)drawn->unused_points.data;
    const char *main = drawn->source.crs;
    conversion job = {.crs = source->crs};
    if (!job.crs[0]) {
        bool degrees = lines->count > 0 && strcmp(main, CRS_LOCAL) != 0 &&
                       in_range_of_degrees(extent_of(points + lines->first, lines->count));
        job.crs = degrees ? CRS_WGS84 : main;
    }
    problem unheard;
    reading quiet = {.fault = &unheard, .subject = ""};
    bool opened = open_conversion(&quiet, &job, main, source->official_order);
    for (unused_line *line = lines; line < lines + count; line++)
        for (size_t i = 0; i < line->count; i++)
            if (!opened || !convert_point(&job, &points[line->first + i])) line->count = 0;
    projection_close(job.from);
    projection_close(job.to);
}

static void unite_all_unused(sketch *drawn) {
    unused_line *lines = (void *)drawn->unused_lines.data;
    size_t count = drawn->unused_lines.size / sizeof *lines;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && lines[end].source == lines[first].source) end++;
        unite_unused(drawn, lines + first, end - first);
    }
}

bool unite_sources(sketch *drawn) {
    drawn->source = main_source(drawn);
    if (drawn->source.crs[0]) unite_all_unused(drawn);
    for (size_t first = 0, end = 0; drawn->source.crs[0] && first < drawn->ring_count;
         first = end) {
        bool selected = false;
        for (; end < drawn->ring_count && source_of(drawn, end) == source_of(drawn, first); end++)
            selected |= is_selected(drawn, end);
        if (selected && !unite_source(drawn, first, end)) return false;
    }
    return true;
}
