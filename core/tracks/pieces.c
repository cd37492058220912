#include "core/tracks/pieces.h"

#include "core/base/buckets.h"

/* In tools. A track within ASIDE of a pass follows it, and cannot be following the next one too. */
static const double LONGEST_PIECE = 0.5, ASIDE = 0.25;
/* Their pieces then take about a gigabyte. */
static const double MOST_TOOLS_SWEPT = 8e6;
/* Of 30 degrees: more than a controller strays, and less than two patterns cross at. */
static const double ALONG_COSINE = 0.866;

typedef struct {
    point middle, half; /* `half` leads from there to its end */
    float seconds;
    uint16_t zone;
    bool starts_leg;
} piece;

struct track_pieces {
    double tool_width;
    box bounds;
    point_list places; /* the middles, kept within the bounds so that a stray one costs nothing */
    LIST(piece) all;
    point_index index;
    index_list near;
};

track_pieces *pieces_create(arena *memory, double tool_width, box claimed) {
    track_pieces *pieces = NEW(memory, track_pieces, 1);
    pieces->tool_width = tool_width;
    pieces->bounds = box_grown(claimed, tool_width);
    pieces->places.memory = pieces->all.memory = pieces->near.memory = memory;
    return pieces;
}

void pieces_add(track_pieces *pieces, segment leg, double seconds) {
    double count = ceil(distance(leg.from, leg.to) / (LONGEST_PIECE * pieces->tool_width));
    point half = scaled(minus(leg.to, leg.from), 0.5 / count);
    if ((double)pieces->all.count + count > MOST_TOOLS_SWEPT / LONGEST_PIECE)
        fail(pieces->all.memory, OARP_TOO_LARGE, FACTS(NULL, NULL, {"limit", MOST_TOOLS_SWEPT}),
             "the tracks are over %.0f tool widths long, which is the limit", MOST_TOOLS_SWEPT);
    box bounds = pieces->bounds;
    for (size_t i = 0; i < (size_t)count; i++) {
        point middle = stepped(leg.from, half, (double)(2 * i + 1));
        PUSH(&pieces->all, (piece){middle, half, (float)(seconds / count), 0, i == 0});
        PUSH(&pieces->places, (point){clamp(middle.x, bounds.low.x, bounds.high.x),
                                      clamp(middle.y, bounds.low.y, bounds.high.y)});
    }
}

static bool passes_beside(const track_pieces *pieces, size_t index, point at, const point *travel) {
    point half = pieces->all.items[index].half;
    axes frame = {pieces->all.items[index].middle, direction_to((point){0, 0}, half)};
    point seen = into_axes(frame, at);
    return fabs(seen.x) <= dot(half, frame.axis) + SHORTEST_LEG &&
           fabs(seen.y) <= ASIDE * pieces->tool_width &&
           (!travel || fabs(dot(frame.axis, *travel)) >= ALONG_COSINE);
}

bool pieces_claim(track_pieces *pieces, point at, const point *travel, size_t zone) {
    size_t count = pieces->all.count, first = count;
    if (count == 0) return false;
    if (pieces->index.count == 0)
        pieces->index = point_index_build(pieces->all.memory, pieces->places.items, count);
    points_near(&pieces->index, at, (LONGEST_PIECE / 2 + ASIDE) * pieces->tool_width,
                &pieces->near);
    for (size_t i = 0; i < pieces->near.count; i++) {
        size_t index = pieces->near.items[i], owner = pieces->all.items[index].zone;
        if (index < first && (owner == 0 || owner == zone) &&
            passes_beside(pieces, index, at, travel))
            first = index;
    }
    if (first < count) pieces->all.items[first].zone = (uint16_t)zone;
    return first < count;
}

bool pieces_next(const track_pieces *pieces, claimed_leg *leg) {
    size_t first = leg->next_piece;
    if (first == pieces->all.count) return false;
    point half = pieces->all.items[first].half;
    *leg = (claimed_leg){.line.from = minus(pieces->all.items[first].middle, half)};
    for (size_t i = first; i < pieces->all.count; leg->next_piece = ++i) {
        const piece *part = &pieces->all.items[i];
        if (i > first && (part->starts_leg || (part->zone && leg->zone && part->zone != leg->zone)))
            break;
        if (part->zone) leg->zone = part->zone;
        leg->line.to = plus(part->middle, half);
        leg->seconds += part->seconds;
    }
    return true;
}
