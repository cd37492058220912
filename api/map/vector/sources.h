/* Brings the files and tables of a sketch into one system, with east first. */
#ifndef OARP_API_MAP_VECTOR_SOURCES_H
#define OARP_API_MAP_VECTOR_SOURCES_H

#include "api/map/files.h"
#include "api/map/vector/sketch.h"

/* Takes the system of the source at hand from the owner's .prj file, if it has one. */
bool read_prj_beside(sketch *drawn, const file_list *files, const map_file *owner);

/* Leaves that system in drawn->source. Its crs is empty if no file names one. */
bool unite_sources(sketch *drawn);

#endif
