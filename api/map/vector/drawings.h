/* The files of an upload that hold polygons and lines. All of them together are one map. */
#ifndef OARP_API_MAP_VECTOR_DRAWINGS_H
#define OARP_API_MAP_VECTOR_DRAWINGS_H

#include "api/map/files.h"

bool is_drawing(const map_file *file);
size_t drawings_count(const file_list *files);

/* Fills in the reading's result. */
bool drawings_read(reading *in, const file_list *files);

/* Whether the file plainly holds shapes. */
bool has_geometry_in(const map_file *file);

#endif
