/* 128 bits in hexadecimal: the names of maps, jobs, plans, leases and requests. */
#ifndef OARP_SERVER_BASE_IDENTIFIER_H
#define OARP_SERVER_BASE_IDENTIFIER_H

#include "api/buffer.h"

enum { IDENTIFIER_LENGTH = 32 };

typedef struct {
    char text[IDENTIFIER_LENGTH + 1];
} identifier;

identifier identifier_random(void);

/* The first half of the bytes' SHA-256. */
identifier identifier_of(span bytes);

/* Empty unless the text has the form of an identifier. */
identifier identifier_from(span text);

bool identifier_equal(const identifier *a, const identifier *b);

#endif
