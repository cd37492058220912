#include "api/map/vector/drawings.h"

#include <string.h>

#include "api/json.h"
#include "api/map/advice.h"
#include "api/map/vector/features.h"
#include "api/map/vector/formats.h"
#include "api/map/vector/nmea.h"
#include "api/map/vector/placement.h"
#include "api/map/vector/sources.h"
#include "api/map/vector/xml.h"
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
    else if (json_object_get(json, "spatialReference") && !json_object_get(json, "type"))
        refuse(in, "is Esri JSON. Ask its server for f=geojson, or convert it with ogr2ogr.");
    else
        done = geojson_read(drawn, json);
    json_decref(json);
    return done;
}

static bool is_isoxml(span text) {
    return text_is(xml_root(text), "ISO11783_TaskData") || text_is(xml_root(text), "XFC");
}

/* Archives bring along JSON and XML that are no maps, such as a Shapefile's metadata, or a
 * KMZ's first document when it only links to the layers. */
static bool has_xml_geometry(span text) {
    return is_isoxml(text) || text_is(xml_root(text), "gpx") ||
           (!text_is(xml_root(text), "schema") &&
            (text_contains(text, "LinearRing") || text_contains(text, "posList") ||
             text_contains(text, "<coordinates") || text_contains(text, ":coord")));
}

static bool is_sidecar(span root) {
    return text_is(root, "schema") || text_is(root, "metadata") || text_is(root, "TIM") ||
           text_is(root, "GMLFeatureClassList") || text_is(root, "ISO11783LinkList");
}

bool has_geometry_in(const map_file *file) {
    span text = file->content;
    switch (file->kind) {
    case FILE_XML: return has_xml_geometry(text);
    case FILE_JSON:
        return text_contains(text, "\"coordinates\"") || text_contains(text, "\"outline\"") ||
               text_contains(text, "\"fileType\"");
    case FILE_WKT:
    case FILE_CSV:
    case FILE_WAYPOINTS:
    case FILE_POLY:
    case FILE_NMEA:
    case FILE_GEOPACKAGE:
    case FILE_SHP: return true;
    default: return false;
    }
}

/* JSON or XML that was sent by itself is meant as a map, so its reader says what is wrong. */
bool is_drawing(const map_file *file) {
    if (has_geometry_in(file)) return true;
    if (file->zipped || file_advice(file)) return false;
    return file->kind == FILE_JSON ||
           (file->kind == FILE_XML && !is_sidecar(xml_root(file->content)));
}

size_t drawings_count(const file_list *files) {
    size_t count = 0;
    for (size_t i = 0; i < files->count; i++) count += is_drawing(&files->items[i]);
    return count;
}

static bool read_xml(sketch *drawn, const file_list *files, span text) {
    if (is_isoxml(text)) return isoxml_read(drawn, files, text);
    return text_is(xml_root(text), "gpx") ? gpx_read(drawn, text)
                                          : kml_or_gml_read(drawn, files, text);
}

/* GDAL writes a table's system and its columns' types beside it. */
static bool read_csv(sketch *drawn, const file_list *files, const map_file *file) {
    files_companion(files, file, FILE_OTHER, "csvt");
    return csv_read(drawn, file->content) &&
           (drawn->source.crs[0] || files_first(files, FILE_SHP) ||
            read_prj_beside(drawn, files, file));
}

static bool read_file(sketch *drawn, const file_list *files, map_file *file) {
    switch (file->kind) {
    case FILE_JSON: return read_json(drawn, file->content);
    case FILE_WKT: return wkt_read(drawn, file->content);
    case FILE_XML: return read_xml(drawn, files, file->content);
    case FILE_CSV: return read_csv(drawn, files, file);
    case FILE_WAYPOINTS: return waypoints_read(drawn, file->content);
    case FILE_POLY: return poly_read(drawn, file->content);
    case FILE_NMEA: return nmea_read(drawn, file->content);
    case FILE_GEOPACKAGE: return geopackage_read(drawn, file->content);
    default: return shapefile_read(drawn, files, file);
    }
}

static bool has_work_since(const sketch *drawn, size_t first) {
    for (size_t i = first; i < drawn->ring_count; i++)
        if ((sketch_rings(drawn)[i].kind == RING_OUTLINE ||
             sketch_rings(drawn)[i].kind == RING_CORRIDOR) &&
            sketch_feature_of(drawn, i)->ruling.role == ROLE_WORK)
            return true;
    return false;
}

/* The map has the format, and the name, of the first file with a work polygon. */
static bool draw_files(sketch *drawn, const file_list *files) {
    reading *in = drawn->in;
    bool several = drawings_count(files) > 1, found = false;
    char format[sizeof in->result->format] = "";
    for (map_file *file = files->items; file < files->items + files->count; file++) {
        if (!is_drawing(file)) continue;
        file_begin(in, file);
        span stem = path_stem(text_span(file->path));
        sketch_return_to_group(drawn, &(verdict){0});
        if (several) sketch_enter_group(drawn, BY_FILE, stem);
        size_t first = drawn->ring_count;
        if (!read_file(drawn, files, file) || !sketch_end_source(drawn)) return false;
        if (found || (format[0] && !has_work_since(drawn, first))) continue;
        found = has_work_since(drawn, first);
        memcpy(format, in->result->format, sizeof format);
        if (several && !file->zipped) text_copy(in->result->name, MAP_NAME_SIZE, stem);
    }
    set_format(in, format);
    if (several) in->subject = "The upload";
    return true;
}

/* Task data mostly holds a whole farm. */
static void warn_of_fields(reading *in) {
    size_t count = json_array_size(json_object_get(in->result->findings, "fields"));
    if (count > 1 && !in->options->field[0] && strcmp(in->result->format, "isoxml") == 0)
        warn_of(
            in, "several_fields", FIELD("field"),
            "has several fields, and all were read. Pick one of \"fields\" with the option field.");
}

bool drawings_read(reading *in, const file_list *files) {
    sketch drawn = {.in = in, .overrules.options = in->options};
    bool done = draw_files(&drawn, files) && map_from_sketch(&drawn);
    if (done) warn_of_fields(in);
    sketch_free(&drawn);
    return done;
}
