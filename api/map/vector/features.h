/* What is kept of each feature that a reader has drawn. */
#ifndef OARP_API_MAP_VECTOR_FEATURES_H
#define OARP_API_MAP_VECTOR_FEATURES_H

#include "api/map/vector/sketch.h"

/* Rings, marks and properties come in any order, and then the feature ends. */
bool sketch_end_feature(sketch *drawn);
bool sketch_end_source(sketch *drawn);

#endif
