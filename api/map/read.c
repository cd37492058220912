/* From an upload's files to a map: picks the reader. */
#include <stdio.h>
#include <stdlib.h>

#include "api/json.h"
#include "api/map/raster/raster.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/placement.h"
#include "api/text.h"

/* Lists that open with a number, and keys "x". Parsing them first would take seconds. */
static size_t count_vertices(span json) {
    size_t count = 0;
    char last = '\0';
    for (size_t at = 0; at < json.size; at++) {
        char c = json.data[at];
        count += last == '[' && (text_is_digit(c) || c == '-');
        count += last == '"' && c == 'x' && text_starts(text_from(json, at + 1), "\"");
        if (!text_is_space(c)) last = c;
    }
    return count;
}

static bool read_json(sketch *drawn, span text) {
    reading *in = drawn->in;
    if (count_vertices(text) > MAX_VERTICES) return refuse_vertices(in);
    json_t *json = json_parse(text, in->subject, MAX_MAP_JSON_VALUES, in->fault);
    if (!json) return false;
    bool done = false;
    if (json_object_get(json, "fileType"))
        done = qgc_read(drawn, json);
    else if (json_object_get(json, "areas") && !json_object_get(json, "type"))
        done = openmower_read(drawn, json);
    else
        done = geojson_read(drawn, json);
    json_decref(json);
    return done;
}

static bool read_vector(reading *in, const file_list *files, map_file *file) {
    sketch drawn = {.in = in};
    bool done = false;
    switch (file->kind) {
    case FILE_JSON: done = read_json(&drawn, file->content); break;
    case FILE_WKT: done = wkt_read(&drawn, file->content); break;
    case FILE_XML: done = xml_read(&drawn, file->content); break;
    default: done = shapefile_read(&drawn, files, file); break;
    }
    done = done && map_from_sketch(&drawn);
    sketch_free(&drawn);
    return done;
}

/* Archives bring along JSON and XML that are no maps, such as a Shapefile's metadata, or a
 * KMZ's first document when it only links to the layers. */
static bool is_drawing(const map_file *file) {
    span text = file->content;
    if (file->kind == FILE_XML)
        return !file->zipped || text_contains(text, "LinearRing") ||
               text_contains(text, "posList") || text_contains(text, "<coordinates");
    if (file->kind == FILE_JSON)
        return !file->zipped || text_contains(text, "\"coordinates\"") ||
               text_contains(text, "\"outline\"") || text_contains(text, "\"fileType\"") ||
               is_occupancy_grid(text);
    return file->kind == FILE_WKT || file->kind == FILE_SHP;
}

static bool is_image(const map_file *file) { return file->kind == FILE_IMAGE; }

/* Finds the one file that passes the test, if any does. */
static bool find_single(reading *in, const file_list *files, bool (*test)(const map_file *),
                        map_file **found) {
    for (size_t i = 0; i < files->count; i++) {
        map_file *file = &files->items[i];
        if (!test(file)) continue;
        if (!*found) *found = file;
        /* Of a KMZ's documents, the first is the main one. */
        bool in_kmz = file->zipped && (*found)->kind == FILE_XML && file->kind == FILE_XML &&
                      text_contains(file->content, "<kml");
        if (*found != file && !in_kmz)
            return refuse(in, "holds two maps, %s and %s. Send one, or merge them into one file.",
                          file_title(*found), file_title(file));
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
    return refuse(in,
                  "holds no map in a known format%s. Send a ROS map (YAML and image), an "
                  "OccupancyGrid, GeoJSON, WKT, KML, KMZ, GML, a zipped Shapefile, an OpenMower "
                  "map or a QGroundControl plan.",
                  start);
}

static bool read_files(reading *in, const file_list *files) {
    in->subject = "The upload";
    if (files_first(files, FILE_YAML)) return ros_map_read(in, files);
    map_file *file = NULL;
    if (!find_single(in, files, is_drawing, &file)) return false;
    if (!file && !find_single(in, files, is_image, &file)) return false;
    /* Beside an image that cannot stand alone, a file of no known kind was meant as its YAML. */
    const map_file *other = files_first(files, FILE_OTHER);
    if (!file || (is_image(file) && in->options->resolution == 0 && other && !other->zipped))
        return refuse_unknown(in, files);
    file_begin(in, file);
    if (file->kind == FILE_IMAGE) return bare_image_read(in, file->content);
    if (file->kind == FILE_JSON && is_occupancy_grid(file->content))
        return occupancy_grid_read(in, file->content);
    return read_vector(in, files, file);
}

/* A file that was left out may be the one with the obstacles. */
static void warn_of_unused(reading *in, const file_list *files) {
    bool pictures_are_icons = in->result->floor.raster.free == NULL;
    for (size_t i = 0; i < files->count; i++) {
        const map_file *file = &files->items[i];
        bool map_like = is_drawing(file) || file->kind == FILE_YAML || file->kind == FILE_ZIP ||
                        (is_image(file) && !pictures_are_icons);
        if (file->used || (file->zipped && !map_like)) continue;
        in->subject = file->path[0] ? file->path : "A part with no name";
        warn_of(in, "file_ignored", "was not used: it is no part of this %s map.",
                in->result->format);
    }
}

static void warn_of_encoding(reading *in, const file_list *files) {
    const char *subject = in->options->name_encoding_assumed ? "The name" : NULL;
    for (const map_file *file = files->items; !subject && file < files->items + files->count;
         file++)
        if (file->used && file->encoding_assumed) subject = file_title(file);
    if (!subject) return;
    in->subject = subject;
    warn_of(in, "assumed_encoding",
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
    bool done = files_open(&in, parts, part_count, &files) && read_files(&in, &files);
    if (done) {
        warn_of_unused(&in, &files);
        warn_of_encoding(&in, &files);
        choose_name(&in, &files);
        if (in.warning_lost || !result->warnings) done = problem_no_memory(fault);
    }
    files_close(&files);
    if (done) return result;
    if (text_is(text_span(fault->code), "bad_json"))
        problem_set(fault, 422, "bad_map", "%s", fault->detail);
    map_free(result);
    return NULL;
}
