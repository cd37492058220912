/* What the fuzzers share. A broken promise aborts, which libFuzzer reports with the input. */
#ifndef OARP_TESTS_FUZZ_HARNESS_H
#define OARP_TESTS_FUZZ_HARNESS_H

#include <stdint.h>

#include "api/buffer.h"
#include "api/problem.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

void require(bool promise, const char *what);

/* A refusal must blame the client, and be fit to send. */
void check_refusal(const problem *fault);

/* Each piece has a block of its own, so that ASan sees a read past its end. */
typedef struct {
    char name[32];
    span content;
} piece;

enum { MAX_PIECES = 8 };

/* Splits an input at each "\n--NAME\n". What comes before the first is a piece with no name. */
size_t input_pieces_split(span input, piece pieces[MAX_PIECES]);
void input_pieces_free(piece *pieces, size_t count);

#endif
