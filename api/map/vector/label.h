/* What the words of one label say. */
#ifndef OARP_API_MAP_VECTOR_LABEL_H
#define OARP_API_MAP_VECTOR_LABEL_H

#include "api/buffer.h"

typedef enum {
    SAYS_NOTHING,
    SAYS_PLACE,    /* a lawn, a room */
    SAYS_BUILDING, /* floor or obstacle, by what lies in it */
    SAYS_THING,    /* a pond, a wall */
    SAYS_BAN,      /* no-go, keep out */
    SAYS_WORK,     /* these three must be the whole label */
    SAYS_DRIVE_ONLY,
    SAYS_DOCK
} label_meaning;

typedef struct {
    label_meaning meaning;
    bool known;   /* it has a word that we know, even if that says nothing */
    bool whole;   /* it is one known word or phrase, but for numbers */
    bool plain;   /* it is "obstacle" or the like, which needs no remark */
    bool thin;    /* the thing is a line by nature, so a gap in it is a way through */
    bool direct;  /* it is about that place or thing: "Back lawn" is, and "Lawn sprinkler" is not */
    bool unclear; /* it has both a thing and a place */
} label_sense;

label_sense label_read(span label);

/* Whether it is about a way between areas: "Path 1", "Garden path" or "Channel to the back". */
bool label_is_path(span label);

/* The number in a layer's name such as "Level 2" or "ground_floor"; else an empty span. */
span label_level(span label);

#endif
