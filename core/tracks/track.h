/* Where a robot says that it drove. */
#ifndef OARP_CORE_TRACK_H
#define OARP_CORE_TRACK_H

#include "core/base/arena.h"
#include "core/machine/leg.h"
#include "core/machine/machine.h"

/* The flags are of the step that ends here. */
typedef struct {
    double time;
    point at;
    float yaw; /* NAN if it is not known */
    bool tool;
    bool jump, reverse; /* track_of finds these */
} track_pose;

/* One route's poses, without their noise and without those that lie on the way. */
typedef struct {
    const track_pose *poses;
    size_t pose_count;
    size_t given_count, jump_count;
    double tolerance; /* metres: a shorter step may be noise, and has no direction */
    double length;    /* without the jumps */
    double driving;   /* seconds, without those in which it stood and waited */
    double arrival;   /* the time at which it came to where it ends */
    pose end;         /* as it was given, facing the way it came if it had no yaw */
} track;

/* `given` is in order of time, with no two at one moment. It may be empty. */
track track_of(arena *memory, const track_pose *given, size_t count, const machine *robot);

#endif
