/* The short ways from one pose to another where there are no walls: the words of Dubins, those of
 * Reeds and Shepp that have three letters, one wide arc, and for a robot that spins, a line between
 * two spins. */
#ifndef OARP_CORE_WORDS_H
#define OARP_CORE_WORDS_H

#include "core/machine/motion.h"

enum { WORD_LETTERS = 3, MOST_WORDS = 17, MOST_WORD_LEGS = 13 };

typedef struct {
    double curvature;
    double length; /* negative in reverse */
} letter;

typedef struct {
    letter letters[WORD_LETTERS];
    double heading; /* on setting out, after any spin */
    double seconds; /* with what it loses against arriving and going on at top speed */
} word;

typedef struct {
    word items[MOST_WORDS];
    size_t count;
} word_list;

static inline bool word_reverses(const word *own) {
    return own->letters[0].length < 0 || own->letters[1].length < 0 || own->letters[2].length < 0;
}

/* The quickest first. Both poses have a heading. */
void list_words(const machine *robot, pose from, pose to, word_list *words);

/* Gives the word's lines and arcs, none of over a quarter turn, and returns how many. */
size_t word_legs(const word *own, point from, leg_shape *legs);

#endif
