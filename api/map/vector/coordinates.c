#include "api/map/vector/coordinates.h"

#include "api/text.h"

static bool is_full(const buffer *numbers, size_t item_size) {
    return numbers->failed || numbers->size / item_size > MAX_VERTICES;
}

static bool refuse_length(reading *in, const buffer *numbers) {
    return numbers->failed ? problem_no_memory(in->fault) : refuse_vertices(in);
}

static bool take_separate_number(span *text, double *number) {
    if (!text_take_number(text, number)) return false;
    bool separate = text->size == 0 || text->data[0] == ',' || text_is_space(text->data[0]);
    *text = text_trim(*text);
    return separate;
}

static bool take_tuple(span *text, oarp_point *point) {
    double numbers[3];
    for (size_t count = 1; count <= 3 && take_separate_number(text, &numbers[count - 1]); count++) {
        if (!text_starts(*text, ",")) {
            if (count >= 2) *point = (oarp_point){numbers[0], numbers[1]};
            return count >= 2;
        }
        *text = text_trim(text_from(*text, 1));
    }
    return false;
}

bool read_tuples(reading *in, span text, buffer *points) {
    for (text = text_trim(text); text.size > 0;) {
        span start = text;
        oarp_point point;
        if (!take_tuple(&text, &point))
            return refuse(in,
                          "has the coordinates \"%.*s\". Each point must be x,y or x,y,height, "
                          "with a dot as the decimal mark and white space before the next.",
                          text_quoted(start), start.data);
        buffer_append(points, &point, sizeof point);
        if (is_full(points, sizeof point)) return refuse_length(in, points);
    }
    return true;
}

static bool closes(const double *numbers, size_t count, size_t dimension) {
    return count > dimension && count % dimension == 0 &&
           numbers[0] == numbers[count - dimension] && numbers[1] == numbers[count - dimension + 1];
}

static bool group(reading *in, const buffer *list, size_t dimension, buffer *points) {
    const double *numbers = (const void *)list->data;
    size_t count = list->size / sizeof *numbers;
    /* Files in a 3-D system often leave the dimension out. It shows in how the ring closes. */
    if (dimension == 0)
        dimension = count == 3 || (closes(numbers, count, 3) && !closes(numbers, count, 2)) ? 3 : 2;
    if (count % dimension != 0)
        return refuse(in, "has a list of %zu numbers for points of %zu each. Check srsDimension.",
                      count, dimension);
    for (size_t i = 0; i < count; i += dimension)
        buffer_append(points, &(oarp_point){numbers[i], numbers[i + 1]}, sizeof(oarp_point));
    return !points->failed || problem_no_memory(in->fault);
}

bool read_number_list(reading *in, span text, size_t dimension, buffer *points) {
    buffer list = {0};
    bool done = true;
    for (text = text_trim(text); done && text.size > 0;) {
        span start = text;
        double number = 0;
        if (!take_separate_number(&text, &number) || text_starts(text, ","))
            done = refuse(in, "has the positions \"%.*s\"; they must be numbers and white space.",
                          text_quoted(start), start.data);
        buffer_append(&list, &number, sizeof number);
        if (done && is_full(&list, 3 * sizeof number)) done = refuse_length(in, &list);
    }
    done = done && group(in, &list, dimension, points);
    buffer_free(&list);
    return done;
}

bool read_place(reading *in, span latitude, span longitude, oarp_point *place) {
    return (text_decimal(latitude, &place->y) && text_decimal(longitude, &place->x)) ||
           refuse(in, "has a point at latitude \"%.*s\", longitude \"%.*s\"; both must be numbers.",
                  text_quoted(latitude), latitude.data, text_quoted(longitude), longitude.data);
}
