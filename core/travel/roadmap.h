/* A graph of places where the robot fits, joined by clear legs. Nodes follow the outline of the
 * drivable floor, which runs through every passable gap, and a square lattice of nodes fills the
 * open floor between. */
#ifndef OARP_CORE_ROADMAP_H
#define OARP_CORE_ROADMAP_H

#include "core/travel/poses.h"

#define NO_NODE UINT32_MAX
#define NO_REGION UINT32_MAX

typedef struct roadmap {
    const floor_model *floor;
    point_index nodes;
    double link_radius;
    buckets links;     /* the neighbours of each node */
    float *lengths;    /* of those links */
    uint32_t *regions; /* nodes that are connected have the same number */
    const struct router_ops *ops;
    const pose_lattice *poses;          /* NULL for a machine that turns freely */
    const struct roadmap *unrestricted; /* if the floor has an inner floor: the same with none */
} roadmap;

/* The crossings are further links, of any length. */
roadmap *roadmap_build(arena *memory, const floor_model *floor, const segment_list *crossings);

#endif
