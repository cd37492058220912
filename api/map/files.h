/* The files of an upload, with archives unpacked and each file's kind told from its content. */
#ifndef OARP_API_MAP_FILES_H
#define OARP_API_MAP_FILES_H

#include "api/map/file.h"
#include "api/map/reading.h"

typedef struct {
    map_file *items;
    size_t count;
} file_list;

/* Release the list with files_close, also after a failure. */
bool files_open(reading *in, const map_part *parts, size_t part_count, file_list *files);
void files_close(file_list *files);

size_t files_count(const file_list *files, file_kind kind);
map_file *files_first(const file_list *files, file_kind kind);

/* The file with the owner's path and this extension; else, if the owner is the only one of its
 * kind, the only one of `kind`. It is marked as used. NULL if there is none, or it is empty. */
map_file *files_companion(const file_list *files, const map_file *owner, file_kind kind,
                          const char *extension);

/* Marks the file as used, and makes it the subject of messages. */
void file_begin(reading *in, map_file *file);

/* What a message calls the file. */
const char *file_title(const map_file *file);

#endif
