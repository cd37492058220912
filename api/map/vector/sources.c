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

static bool convert(sketch *drawn, conversion *job, bool official_order) {
    const char *main = drawn->source.crs;
    bool differs = strcmp(job->crs, main) != 0, local = strcmp(job->crs, CRS_LOCAL) == 0;
    if (differs && (local || strcmp(main, CRS_LOCAL) == 0))
        return refuse(drawn->in,
                      "mixes plain metres and %.60s. Save all its files and layers in one system.",
                      local ? main : job->crs);
    if (!differs && (local || !official_order)) return true;
    job->from = projection_of_crs(job->crs, drawn->in->fault);
    if (job->from && differs) job->to = projection_of_crs(main, drawn->in->fault);
    if (!job->from || (differs && !job->to)) return false;
    job->swapping = official_order && projection_north_first(job->from);
    return convert_rings(drawn, job);
}

static bool unite_source(sketch *drawn, size_t first, size_t end) {
    const sketch_source *source = source_of(drawn, first);
    conversion job = {.first = first, .end = end, .crs = source->crs};
    if (!job.crs[0]) job.crs = crs_beside(drawn, first, end);
    bool done = convert(drawn, &job, source->official_order);
    projection_close(job.from);
    projection_close(job.to);
    return done;
}

bool unite_sources(sketch *drawn) {
    drawn->source = main_source(drawn);
    for (size_t first = 0, end = 0; drawn->source.crs[0] && first < drawn->ring_count;
         first = end) {
        bool selected = false;
        for (; end < drawn->ring_count && source_of(drawn, end) == source_of(drawn, first); end++)
            selected |= is_selected(drawn, end);
        if (selected && !unite_source(drawn, first, end)) return false;
    }
    return true;
}
