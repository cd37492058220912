/* Reads the fields of the library's table from a client's JSON. It checks each one's type and
 * range, and gives it its canonical spelling. Defaults are the library's to fill in: a field that
 * is left out stays out, and null stays null. */
#ifndef OARP_API_REQUEST_READER_H
#define OARP_API_REQUEST_READER_H

#include "api/request/places.h"
#include "core/library/field_table.h"

enum {
    MAX_SPEED_LIMITS = 1000,
    /* In all zones, or in all speed limits. A site's zone counts each time that it is named. */
    MAX_LISTED_CORNERS = 100000
};

/* A list that ends with NULL. */
typedef struct {
    const char *items[2 * MOST_FIELDS];
} field_names;

/* Those of the table in a scope, and `others`, a list that ends with NULL. */
field_names names_in(field_scope scope, const char *const *others);

/* Refuses a field of `robot` that stands in this object, which has another scope. */
bool has_no_robot_fields(const fields *object, field_scope scope);

/* Those of the request itself, its `robot`, its `fleet` and its `zones`. */
bool read_request_fields(const fields *request, map_places *where);

/* Those of any one object. */
bool read_fields(const fields *object, field_scope scope, map_places *where);

#endif
