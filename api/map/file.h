/* One file of an upload. */
#ifndef OARP_API_MAP_FILE_H
#define OARP_API_MAP_FILE_H

#include "api/map/map.h"

typedef enum {
    FILE_OTHER,
    FILE_ZIP,
    FILE_IMAGE,
    FILE_YAML,
    FILE_JSON,
    FILE_WKT,
    FILE_XML,
    FILE_CSV,
    FILE_WAYPOINTS,
    FILE_POLY,
    FILE_NMEA,
    FILE_GEOPACKAGE,
    FILE_SHP,
    FILE_SHX,
    FILE_DBF,
    FILE_PRJ
} file_kind;

typedef struct {
    char path[MAP_NAME_SIZE]; /* as UTF-8; empty for a raw body */
    file_kind kind;
    span content; /* as UTF-8, if it is text */
    bool zipped, used;
    bool encoding_assumed;
    buffer unpacked, decoded;
} map_file;

#endif
