#include "api/map/line.h"

#include <stdlib.h>

#include "core/base/geometry.h"

bool line_measure(measured_line *line, oarp_ring points) {
    *line = (measured_line){points.points, calloc(points.point_count, sizeof *line->along),
                            points.point_count, 0};
    for (size_t i = 1; line->along && i < line->count; i++)
        line->along[i] = line->length += distance(line->points[i - 1], line->points[i]);
    return line->along != NULL;
}

size_t line_edge_at(const measured_line *line, double place) {
    size_t low = 0;
    for (size_t high = line->count - 1; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(line->along[middle] <= place ? &low : &high) = middle;
    }
    return low;
}

oarp_point line_point_at(const measured_line *line, double place) {
    size_t edge = line_edge_at(line, place);
    double from = line->along[edge], to = line->along[edge + 1];
    if (place <= from || place >= to) return line->points[edge + (place >= to)];
    return between(line->points[edge], line->points[edge + 1], (place - from) / (to - from));
}

oarp_ring line_part(const measured_line *line, double from, double to, buffer *points) {
    size_t first = line_edge_at(line, from), last = line_edge_at(line, to);
    point ends[] = {line_point_at(line, from), line_point_at(line, to)};
    points->size = 0;
    buffer_append(points, &ends[0], sizeof(point));
    buffer_append(points, line->points + first + 1, (last - first) * sizeof(point));
    buffer_append(points, &ends[1], sizeof(point));
    return (oarp_ring){(const void *)points->data, points->failed ? 0 : last - first + 2, false};
}
