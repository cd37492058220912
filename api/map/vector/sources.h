/* Brings the files and tables of a sketch into one system, with east first. */
#ifndef OARP_API_MAP_VECTOR_SOURCES_H
#define OARP_API_MAP_VECTOR_SOURCES_H

#include "api/map/vector/sketch.h"

/* Leaves that system in drawn->source. Its crs is empty if no file names one. */
bool unite_sources(sketch *drawn);

#endif
