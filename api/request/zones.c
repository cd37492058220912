#include "api/request/zones.h"

#include <stdio.h>

size_t zone_named(const json_t *zones, const json_t *name) {
    size_t index = 0;
    while (index < json_array_size(zones) &&
           !json_equal(json_object_get(json_array_get(zones, index), "name"), name))
        index++;
    return index;
}

field_path zone_path(size_t index, const char *field) {
    field_path path;
    snprintf(path.text, sizeof path.text, "zones[%zu]%s%s", index, field ? "." : "",
             field ? field : "");
    return path;
}
