/* Times a route exactly. The robot is at rest at both ends, at each spin and at each change of
 * gear. Elsewhere it is as fast as its acceleration, its top speed, its turn rate and the speed
 * limits allow. */
#ifndef OARP_CORE_DRIVE_H
#define OARP_CORE_DRIVE_H

#include "core/machine/route.h"

typedef struct {
    double seconds, length;
    size_t turns; /* the stops on the way */
    double doubt; /* the seconds that printing may add, as it may bend a straight run */
} drive;

/* `yaw` is the robot's at the first corner, or NAN. `times`, unless NULL, gets each corner's. */
drive drive_corners(const machine *robot, double yaw, const corner *corners, size_t count,
                    double *times);

static inline drive drive_route(const machine *robot, const route *trip) {
    return drive_corners(robot, trip->yaw, trip->corners.items, trip->corners.count, NULL);
}

/* The most that it takes once it is printed. */
static inline double drive_bound(drive timed) { return timed.seconds + timed.doubt; }

/* Through `corners` in straight lines, with the spins off one heading and onto another. It is
 * quick, and for estimates. */
double transit_time(const machine *robot, const point *corners, size_t count, double leaving,
                    double arriving);

/* What the last leg adds to drive_bound. It looks back only as far as it must. */
double last_leg_bound(const machine *robot, double yaw, const corner *corners, size_t count);

#endif
