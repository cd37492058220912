#include "api/map/advice.h"

#include "api/map/vector/table.h"
#include "api/map/vector/xml.h"
#include "api/text.h"

enum { SAMPLE_BYTES = 4096, FIT_SIGN_AT = 8 };

#define BY_GDAL "Convert it with GDAL, as in ogr2ogr map.geojson FILE."
#define SEND_FIELD_KML "Send the Field.kml from the same folder."
#define IS_DXF                                                                                     \
    "is a DXF drawing. Convert it with GDAL, as in ogr2ogr map.geojson plan.dxf; scale it to "     \
    "metres if it is not in them; and send that with crs=local. Its layers' names are labels."

typedef struct {
    const char *sign, *advice;
} known_format;

static const known_format BY_START[] = {
    {"\x1F\x8B", "is compressed with gzip. Unpack it, or use zip."},
    {"7z\xBC\xAF", "is a 7z archive. Unpack it, or use zip."},
    {"Rar!", "is a RAR archive. Unpack it, or use zip."},
    {"II*", "is a TIFF image. Save it as PNG."},
    {"GIF8", "is a GIF image. Save it as PNG."},
    {"\x89PNG", "is a PNG image whose line ends were changed. With curl, use -F, not -d."},
    {"%PDF", "is a PDF document. Save the floor plan as PNG, and give its resolution."},
    {"SQLite format", "is an SQLite database, but no GeoPackage. " BY_GDAL},
    {"#ROSBAG", "is a ROS bag. Save the map with map_saver, or send OpenMower's map.json."},
    {"\x89MCAP", "is an MCAP recording. Save the map with map_saver."},
    {"# .PCD", "is a PCD point cloud. Project it to a ROS map, as with octomap_server."},
    {"AutoCAD Binary DXF", IS_DXF},
    {"AC10",
     "is a DWG drawing. Save it as DXF, and convert that with ogr2ogr map.geojson plan.dxf."},
    {"ISO-10303-21",
     "is an IFC or STEP model. Export one storey's plan as PNG, and give its resolution."},
    {"fgb\3", "is a FlatGeobuf file. " BY_GDAL},
    {"PAR1", "is a Parquet file. " BY_GDAL},
    {"\xD0\xCF\x11\xE0", "is an old Office document, such as an Excel workbook. Save it as CSV."},
    {"$Boundary", "is AgOpenGPS's Boundary.txt, which has no place on Earth. " SEND_FIELD_KML},
    {"$Headland", "is AgOpenGPS's Headland.txt. " SEND_FIELD_KML},
    {"\xB5\x62", "is a u-blox UBX log with no NMEA sentences. Turn on GGA in the receiver."},
    {"@", "starts with @, like the name of a file. With curl, use -F file=@NAME."},
    {0}};

static const known_format BY_ROOT[] = {
    {"svg", "is an SVG drawing. Save it as PNG, and give its resolution."},
    {"osm",
     "is OpenStreetMap XML. Convert it with GDAL, as in ogr2ogr map.gpkg FILE, which keeps its "
     "ditches, fences and trees too."},
    {"TrainingCenterDatabase", "is a TCX recording. Export it as GPX."},
    {"workbook", "is part of an Excel workbook. Save the sheet as CSV."},
    {"document-content", "is part of an OpenDocument file. Save the sheet as CSV."},
    {0}};

static const char *advice_on_text(span text) {
    for (const known_format *known = BY_START; known->sign; known++)
        if (text_starts(text, known->sign)) return known->advice;
    if (text_contains(text, "SECTION") &&
        (text_contains(text, "HEADER") || text_contains(text, "ENTITIES")))
        return IS_DXF;
    if (text_contains(text, "$FieldDir")) return "is AgOpenGPS's Field.txt. " SEND_FIELD_KML;
    if (text_starts(text_from(text, FIT_SIGN_AT), ".FIT"))
        return "is a FIT recording. Export it as GPX.";
    if (text_contains(text, "levels:"))
        return "is no ROS map, but seems to be an Open-RMF building. Send a level's image alone, "
               "with its resolution.";
    return is_table_of_numbers(text)
               ? "has rows of numbers, but no header that says which is which. Add a first line "
                 "such as lat,lon or x,y. A Mission Planner polygon needs its name to end in .poly."
               : NULL;
}

const char *file_advice(const map_file *file) {
    span text = file->content;
    if (text.size == 0) return "is empty. Send a map, as in curl -F file=@field.geojson.";
    if (file->kind == FILE_ZIP && file->zipped)
        return "is a zip file inside another. Send it alone.";
    if (file->kind == FILE_SHX || file->kind == FILE_DBF || file->kind == FILE_PRJ)
        return "is part of a Shapefile. Send it with the .shp file, in one zip.";
    if (file->kind == FILE_JSON && text_contains(text, "\"perimeter\"") &&
        text_contains(text, "\"exclusions\""))
        return "is an export of the Sunray app. Import it into CaSSAndRA, and send the GeoJSON "
               "that "
               "CaSSAndRA exports.";
    if (text.size > SAMPLE_BYTES) text.size = SAMPLE_BYTES;
    for (const known_format *known = BY_ROOT; file->kind == FILE_XML && known->sign; known++)
        if (text_is(xml_root(text), known->sign)) return known->advice;
    if (file->kind != FILE_OTHER) return NULL;
    const char *advice = advice_on_text(text);
    if (advice || !text_is(path_extension(text_span(file->path)), ".csv")) return advice;
    return "has no header that names its coordinates. It needs the columns lat and lon, or x and "
           "y, "
           "or WKT.";
}
