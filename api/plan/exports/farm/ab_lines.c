#include "api/plan/exports/farm/ab_lines.h"

/* Not every straight pass is a stripe, as a link may sweep too. But most are, so a few will do. */
enum { PASSES_TRIED = 32 };

/* In spacings: more than the rounding of a short pass's ends comes to across a field. */
static const double ON_LINE = 0.02;

/* Links may lie side by side by chance, but hardly on so many lines. */
enum { LEAST_LINES = 3 };

/* The passes on the lines beside one. */
typedef struct {
    segment longest;
    double length;
} stripe_set;

static double length_of(segment line) { return distance(line.from, line.to); }

/* Which of the lines beside `base` the pass lies on, or NAN. */
static double line_of(segment pass, segment base, double spacing) {
    axes frame = {base.from, direction_to(base.from, base.to)};
    double from = into_axes(frame, pass.from).y / spacing;
    double to = into_axes(frame, pass.to).y / spacing, line = round(from);
    return fabs(from - line) < ON_LINE && fabs(to - line) < ON_LINE ? line : NAN;
}

static stripe_set stripes_beside(segment base, const segment *passes, size_t count,
                                 double spacing) {
    stripe_set found = {.longest = base};
    for (const segment *pass = passes; pass < passes + count; pass++) {
        if (isnan(line_of(*pass, base, spacing))) continue;
        found.length += length_of(*pass);
        if (length_of(*pass) > length_of(found.longest)) found.longest = *pass;
    }
    return found;
}

static stripe_set most_stripes(const segment *passes, size_t count, double spacing) {
    stripe_set best = {.longest = passes[0]};
    for (size_t i = 0; i < count; i += 1 + count / PASSES_TRIED) {
        stripe_set tried = stripes_beside(passes[i], passes, count, spacing);
        if (tried.length > best.length) best = tried;
    }
    return best;
}

size_t ab_lines_pick(segment *passes, size_t count, double spacing) {
    size_t picked = 0;
    /* Those before `rest` are done with, and make room for the AB lines. */
    for (size_t rest = 0; rest < count; picked++) {
        stripe_set best = most_stripes(passes + rest, count - rest, spacing);
        size_t before = rest, lines = 0;
        double previous = NAN;
        for (size_t i = rest; i < count; i++) {
            double line = line_of(passes[i], best.longest, spacing);
            if (isnan(line)) continue;
            lines += line != previous;
            previous = line;
            passes[i] = passes[rest++];
        }
        if (rest == before || (picked > 0 && lines < LEAST_LINES)) break;
        passes[picked] = best.longest;
    }
    return picked;
}
