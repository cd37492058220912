/* multipart/form-data (RFC 7578), read in place from a whole body. */
#ifndef OARP_API_MULTIPART_H
#define OARP_API_MULTIPART_H

#include "api/buffer.h"
#include "api/problem.h"

enum { MAX_FORM_PARTS = 32, FORM_NAME_SIZE = 256 };

typedef struct {
    char name[FORM_NAME_SIZE], filename[FORM_NAME_SIZE]; /* UTF-8; empty if not given */
    span bytes;                                          /* within the body */
} form_part;

typedef struct {
    form_part parts[MAX_FORM_PARTS];
    size_t count;
} multipart_form;

/* Whether a Content-Type, which may be NULL, announces a form. */
bool multipart_is_form(const char *content_type);

/* Fails with 400 bad_request, or 422 too_large for too many parts. */
bool multipart_parse(const char *content_type, span body, multipart_form *form, problem *fault);

#endif
