/* From an upload's files to a map: picks the reader. */
#include <stdio.h>
#include <stdlib.h>

#include "api/map/advice.h"
#include "api/map/locate.h"
#include "api/map/raster/raster.h"
#include "api/map/vector/drawings.h"
#include "api/text.h"

static bool is_grid(const map_file *file) {
    return file->kind == FILE_JSON &&
           (is_occupancy_grid(file->content) || is_valetudo_map(file->content));
}

static bool is_image(const map_file *file) { return file->kind == FILE_IMAGE; }

static bool refuse_two(reading *in, const map_file *one, const map_file *other) {
    return refuse(in, "holds two maps, %s and %s. Send one.", file_title(one), file_title(other));
}

/* Finds the one file that passes the test, if any does. */
static bool find_single(reading *in, const file_list *files, bool (*test)(const map_file *),
                        map_file **found) {
    for (size_t i = 0; i < files->count; i++) {
        if (!test(&files->items[i])) continue;
        if (*found) return refuse_two(in, *found, &files->items[i]);
        *found = &files->items[i];
    }
    return true;
}

static bool refuse_unknown(reading *in, const file_list *files) {
    for (size_t i = 0; i < files->count; i++) {
        const char *advice = file_advice(&files->items[i]);
        if (!advice) continue;
        file_begin(in, &files->items[i]);
        return refuse(in, "%s", advice);
    }
    char start[96] = "";
    map_file *other = files_first(files, FILE_OTHER);
    if (other && !other->zipped) {
        file_begin(in, other);
        span text = text_trim(other->content);
        (void)snprintf(start, sizeof start, ": it starts \"%.*s\"", text_quoted(text), text.data);
    }
    return refuse(
        in,
        "holds no map in a known format%s. Send a ROS map (YAML and image), GeoJSON, WKT, "
        "KML, GML, GPX, NMEA, CSV, ISOXML, a GeoPackage, a zipped Shapefile, an OccupancyGrid, "
        "or a map of OpenMower, Valetudo, QGroundControl or Mission Planner.",
        start);
}

static bool read_pixels(reading *in, map_file *file) {
    file_begin(in, file);
    if (file->kind == FILE_IMAGE) return bare_image_read(in, file->content);
    return is_valetudo_map(file->content) ? valetudo_read(in, file->content)
                                          : occupancy_grid_read(in, file->content);
}

static bool read_files(reading *in, const file_list *files) {
    in->subject = "The upload";
    if (files_first(files, FILE_YAML)) return ros_map_read(in, files);
    map_file *file = NULL;
    if (!find_single(in, files, is_grid, &file)) return false;
    if (file) return read_pixels(in, file);
    if (drawings_count(files) > 0) return drawings_read(in, files);
    if (!find_single(in, files, is_image, &file)) return false;
    /* Beside an image that cannot stand alone, a file of no known kind was meant as its YAML. */
    const map_file *other = files_first(files, FILE_OTHER);
    if (!file || (in->options->resolution == 0 && other && !other->zipped))
        return refuse_unknown(in, files);
    return read_pixels(in, file);
}

/* Shapes beside a map of pixels are most likely its keep-outs. */
static bool check_unused(reading *in, const file_list *files) {
    for (const map_file *file = files->items; file < files->items + files->count; file++) {
        if (file->used || !has_geometry_in(file)) continue;
        in->subject = file_title(file);
        return refuse(in,
                      "holds shapes, which cannot be part of a %s map. Leave it out, and give any "
                      "obstacles in it as the keep_out of a site or a job.",
                      in->result->format);
    }
    return true;
}

/* A file that was left out may be the one with the obstacles. */
static void warn_of_unused(reading *in, const file_list *files) {
    bool pictures_are_icons = in->result->floor.raster.free == NULL;
    for (size_t i = 0; i < files->count; i++) {
        const map_file *file = &files->items[i];
        bool map_like = is_drawing(file) || file->kind == FILE_YAML || file->kind == FILE_ZIP ||
                        is_grid(file) || (is_image(file) && !pictures_are_icons);
        if (file->used || (file->zipped && !map_like)) continue;
        in->subject = file->path[0] ? file->path : "A part with no name";
        warn_of(in, "file_ignored", NO_FACTS, "was not used: it is no part of this %s map.",
                in->result->format);
    }
}

static void warn_of_unused_scale(reading *in) {
    in->subject = "The upload";
    if (in->options->has_speed_scale && in->result->speed_limit_count == 0)
        warn_of(in, "option_ignored", FIELD("speed_scale"),
                "has no speed mask that sets a limit, so speed_scale does nothing.");
}

static void warn_of_encoding(reading *in, const file_list *files) {
    const char *subject = in->options->name_encoding_assumed ? "The name" : NULL;
    for (const map_file *file = files->items; !subject && file < files->items + files->count;
         file++)
        if (file->used && file->encoding_assumed) subject = file_title(file);
    if (!subject) return;
    in->subject = subject;
    warn_of(in, "assumed_encoding", NO_FACTS,
            "is not UTF-8, and was read as Windows-1252. If names come out wrong, use UTF-8.");
}

static void choose_name(reading *in, const file_list *files) {
    span name = text_span(in->options->name);
    if (name.size == 0 && in->result->name[0]) return;
    for (size_t i = 0; name.size == 0 && i < files->count; i++)
        if (files->items[i].used) name = path_stem(text_span(files->items[i].path));
    text_copy(in->result->name, MAP_NAME_SIZE, name.size > 0 ? name : text_span("map"));
}

map *map_read(const map_part *parts, size_t part_count, const map_options *options,
              problem *fault) {
    map *result = calloc(1, sizeof *result);
    if (!result) {
        problem_no_memory(fault);
        return NULL;
    }
    result->warnings = json_array();
    reading in = {.options = options, .result = result, .fault = fault, .subject = "The upload"};
    file_list files;
    bool done = files_open(&in, parts, part_count, &files) && read_files(&in, &files) &&
                check_unused(&in, &files);
    if (done) {
        warn_of_unused(&in, &files);
        warn_of_unused_scale(&in);
        warn_of_encoding(&in, &files);
        choose_name(&in, &files);
        record_options(&in);
        done = in.warning_lost || !result->warnings
                   ? problem_no_memory(fault)
                   : locate_warnings(result->warnings, &result->frame, DETAIL_UNCHANGED, fault);
    }
    files_close(&files);
    if (done) return result;
    if (text_is(text_span(fault->code), "bad_json")) {
        fault->status = 422;
        fault->code = "bad_map";
    }
    map_free(result);
    return NULL;
}
