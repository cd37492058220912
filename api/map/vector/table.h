/* Rows and cells of a table, as spreadsheets save one, and the header that makes it a map. */
#ifndef OARP_API_MAP_VECTOR_TABLE_H
#define OARP_API_MAP_VECTOR_TABLE_H

#include "api/buffer.h"

enum { MAX_COLUMNS = 256 };

typedef struct {
    span cells[MAX_COLUMNS]; /* trimmed, and without their quotes; doubled quotes stay so */
    size_t count;            /* up to the last cell that is not empty */
    size_t line;
    bool unclosed; /* a quote is */
} table_row;

typedef struct {
    span rest;
    size_t line; /* on which `rest` starts */
    char separator;
} table_cursor;

/* Skips comments and rows with nothing in them. False at the end. */
bool table_take_row(table_cursor *from, table_row *row);

/* Empty past the end of the row. */
span table_cell(const table_row *row, size_t column);

typedef enum { HAS_WKT, HAS_DEGREES, HAS_XY } table_form;

typedef struct {
    table_form form;
    size_t x, y;   /* columns; that of the WKT is both */
    double metres; /* in the unit that the header gives x and y */
    bool repeated; /* a second column could be x or y too */
    table_row names;
    table_cursor body;
} table_header;

/* Looks in the first lines for one that names the columns of a geometry. */
bool table_find_header(span text, table_header *header);

/* Whether the text opens with lines that each hold two numbers or more. */
bool is_table_of_numbers(span text);

#endif
