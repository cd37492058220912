/* The files of an upload, with archives unpacked and each file's kind told from its content. */
#ifndef OARP_API_MAP_FILES_H
#define OARP_API_MAP_FILES_H

#include "api/map/reading.h"

typedef enum {
    FILE_OTHER,
    FILE_ZIP,
    FILE_IMAGE,
    FILE_YAML,
    FILE_JSON,
    FILE_WKT,
    FILE_XML,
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

typedef struct {
    map_file *items;
    size_t count;
} file_list;

/* Release the list with files_close, also after a failure. */
bool files_open(reading *in, const map_part *parts, size_t part_count, file_list *files);
void files_close(file_list *files);

size_t files_count(const file_list *files, file_kind kind);
map_file *files_first(const file_list *files, file_kind kind);

/* Marks the file as used, and makes it the subject of messages. */
void file_begin(reading *in, map_file *file);

/* What a message calls the file. */
const char *file_title(const map_file *file);

/* Sets the file's kind, and decodes it if it is text. Fails only for want of memory. */
bool file_sniff(map_file *file);

/* What to do with a file of a known kind that is not read, or NULL. */
const char *file_advice(const map_file *file);

/* The last part of a Unix or Windows path, and that part less its extension. */
span path_base(span path);
span path_stem(span path);

#endif
