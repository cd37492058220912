/* Looks words up in lists that end with NULL. */
#ifndef OARP_API_SPELLING_H
#define OARP_API_SPELLING_H

#include <stddef.h>

/* -1 if the word is NULL or not there. */
int spelling_index(const char *word, const char *const *words);

/* For a value that a person typed: blind to case, and to white space around it. */
int spelling_choice(const char *value, const char *const *words);

/* The word that was most likely meant. */
const char *spelling_nearest(const char *word, const char *const *words);

/* Writes "a", "b" or "c". */
void spelling_list(char *out, size_t capacity, const char *const *words);

#endif
