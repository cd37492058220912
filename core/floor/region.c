#include "core/floor/region.h"

#include "core/base/sets.h"

enum { ROWS_PER_CHECK = 256, FEW_RUNS = 24 };

region region_empty(arena *memory, lattice pixels) {
    region set = {pixels, NEW(memory, uint32_t, (size_t)pixels.rows + 1), {.memory = memory}};
    RESERVE(&set.runs, 1);
    return set;
}

void region_end_row(region *set, int32_t row) {
    set->starts[row + 1] = (uint32_t)set->runs.count;
    if (row % ROWS_PER_CHECK == 0) check_cancelled(set->runs.memory);
}

void region_end_rest(region *set, int32_t row) {
    uint32_t *starts = set->starts, count = (uint32_t)set->runs.count;
    for (int32_t rows = set->lattice.rows; row < rows; row++) starts[row + 1] = count;
}

/* The first row before which there are at least so many runs. */
static int32_t row_after_runs(const region *set, size_t runs) {
    int32_t low = 0, high = set->lattice.rows;
    while (low < high) {
        int32_t middle = low + (high - low) / 2;
        if (set->starts[middle] < runs)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

pixel_run region_rows(const region *set) {
    if (set->runs.count == 0) return (pixel_run){0, 0};
    return (pixel_run){row_after_runs(set, 1) - 1, row_after_runs(set, set->runs.count)};
}

typedef struct {
    const pixel_run *next, *end;
} row_view;

static row_view row_of(const region *set, int32_t row) {
    const pixel_run *runs = set->runs.items;
    if (row < 0 || row >= set->lattice.rows) return (row_view){runs, runs};
    return (row_view){runs + set->starts[row], runs + set->starts[row + 1]};
}

/* Gathers one row's runs in any order. */
typedef struct {
    run_list runs;
    uint64_t *starts_here; /* a bit for each column */
    uint64_t *words_used;  /* a bit for each word of those, as a wide floor has thousands */
    int32_t *reach;        /* of the longest run that starts at each column */
} row_sorter;

static void add_few_runs(row_sorter *sorter, region *set, int32_t row) {
    pixel_run *runs = sorter->runs.items;
    for (size_t i = 1; i < sorter->runs.count; i++) {
        pixel_run moved = runs[i];
        size_t place = i;
        for (; place > 0 && runs[place - 1].from > moved.from; place--)
            runs[place] = runs[place - 1];
        runs[place] = moved;
    }
    for (size_t i = 0; i < sorter->runs.count; i++) region_add_run(set, row, runs[i]);
}

static void add_runs_of_word(row_sorter *sorter, region *set, int32_t row, int32_t word) {
    for (uint64_t *bits = &sorter->starts_here[word]; *bits; *bits &= *bits - 1) {
        int32_t from = word * 64 + __builtin_ctzll(*bits);
        region_add_run(set, row, (pixel_run){from, sorter->reach[from]});
        sorter->reach[from] = 0;
    }
}

static void add_many_runs(row_sorter *sorter, region *set, int32_t row) {
    int32_t columns = set->lattice.columns;
    if (!sorter->reach) {
        sorter->reach = NEW(sorter->runs.memory, int32_t, (size_t)columns);
        sorter->starts_here = NEW(sorter->runs.memory, uint64_t, (size_t)columns / 64 + 1);
        sorter->words_used = NEW(sorter->runs.memory, uint64_t, (size_t)columns / 64 / 64 + 1);
    }
    for (size_t i = 0; i < sorter->runs.count; i++) {
        pixel_run run = sorter->runs.items[i];
        int32_t from = run.from < 0 ? 0 : run.from;
        if (from >= columns) continue;
        sorter->starts_here[from / 64] |= (uint64_t)1 << (from % 64);
        sorter->words_used[from / 64 / 64] |= (uint64_t)1 << (from / 64 % 64);
        if (sorter->reach[from] < run.to) sorter->reach[from] = run.to;
    }
    for (int32_t group = 0; group <= columns / 64 / 64; group++)
        for (uint64_t *bits = &sorter->words_used[group]; *bits; *bits &= *bits - 1)
            add_runs_of_word(sorter, set, row, group * 64 + __builtin_ctzll(*bits));
}

static void add_sorted_row(row_sorter *sorter, region *set, int32_t row) {
    (sorter->runs.count <= FEW_RUNS ? add_few_runs : add_many_runs)(sorter, set, row);
    sorter->runs.count = 0;
    region_end_row(set, row);
}

region region_union(arena *memory, const region *a, const region *b) {
    region set = region_empty(memory, a->lattice);
    pixel_run rows = region_rows(a->runs.count ? a : b), more = region_rows(b->runs.count ? b : a);
    rows = (pixel_run){rows.from < more.from ? rows.from : more.from,
                       rows.to > more.to ? rows.to : more.to};
    for (int32_t row = rows.from; row < rows.to; row++) {
        row_view first = row_of(a, row), second = row_of(b, row);
        while (first.next < first.end || second.next < second.end) {
            bool take_first = second.next == second.end ||
                              (first.next < first.end && first.next->from < second.next->from);
            region_add_run(&set, row, take_first ? *first.next++ : *second.next++);
        }
        region_end_row(&set, row);
    }
    region_end_rest(&set, rows.to);
    return set;
}

static pixel_run shared_run(pixel_run a, pixel_run b) {
    return (pixel_run){a.from > b.from ? a.from : b.from, a.to < b.to ? a.to : b.to};
}

static void pass_earlier_run(row_view *first, row_view *second) {
    (first->next->to < second->next->to ? first : second)->next++;
}

region region_intersection(arena *memory, const region *a, const region *b) {
    region set = region_empty(memory, a->lattice);
    pixel_run rows = shared_run(region_rows(a), region_rows(b));
    for (int32_t row = rows.from; row < rows.to; row++) {
        row_view first = row_of(a, row), second = row_of(b, row);
        for (; first.next < first.end && second.next < second.end;
             pass_earlier_run(&first, &second))
            region_add_run(&set, row, shared_run(*first.next, *second.next));
        region_end_row(&set, row);
    }
    region_end_rest(&set, rows.to);
    return set;
}

static void add_row_difference(region *set, int32_t row, row_view kept, row_view cut) {
    for (; kept.next < kept.end; kept.next++) {
        pixel_run rest = *kept.next;
        while (cut.next < cut.end && cut.next->to <= rest.from) cut.next++;
        for (const pixel_run *gap = cut.next; gap < cut.end && gap->from < rest.to; gap++) {
            region_add_run(set, row, (pixel_run){rest.from, gap->from});
            rest.from = gap->to;
        }
        region_add_run(set, row, rest);
    }
    region_end_row(set, row);
}

static region shifted_difference(arena *memory, const region *a, const region *b, int32_t shift) {
    region set = region_empty(memory, a->lattice);
    pixel_run rows = region_rows(a);
    for (int32_t row = rows.from; row < rows.to; row++)
        add_row_difference(&set, row, row_of(a, row), row_of(b, row + shift));
    region_end_rest(&set, rows.to);
    return set;
}

region region_difference(arena *memory, const region *a, const region *b) {
    return shifted_difference(memory, a, b, 0);
}

static void gather_widened(row_sorter *sorter, row_view row, int32_t by) {
    for (; row.next < row.end; row.next++)
        PUSH(&sorter->runs, (pixel_run){row.next->from - by, row.next->to + by});
}

/* Only pixels on an upper rim can be the nearest to a row above, and likewise below. */
region region_grown(arena *memory, const region *set, double radius) {
    region grown = region_empty(memory, set->lattice);
    arena *scratch = arena_open(memory);
    region upper_rim = shifted_difference(scratch, set, set, 1);
    region lower_rim = shifted_difference(scratch, set, set, -1);
    radius = lesser(radius, (double)set->lattice.rows + set->lattice.columns);
    int32_t height = (int32_t)lesser(radius, set->lattice.rows);
    int32_t *widths = NEW(scratch, int32_t, (size_t)height + 1);
    for (int32_t rise = 0; rise <= height; rise++)
        widths[rise] = (int32_t)sqrt(radius * radius - (double)rise * rise);
    row_sorter sorter = {.runs.memory = scratch};
    pixel_run rows = region_rows(set);
    rows = shared_run((pixel_run){rows.from - height, rows.to + height},
                      (pixel_run){0, set->lattice.rows});
    for (int32_t row = rows.from; row < rows.to; row++) {
        gather_widened(&sorter, row_of(set, row), widths[0]);
        for (int32_t rise = 1; rise <= height; rise++) {
            gather_widened(&sorter, row_of(&upper_rim, row - rise), widths[rise]);
            gather_widened(&sorter, row_of(&lower_rim, row + rise), widths[rise]);
        }
        add_sorted_row(&sorter, &grown, row);
    }
    region_end_rest(&grown, rows.to);
    arena_close(scratch);
    return grown;
}

region region_shrunk(arena *memory, const region *set, double radius) {
    arena *scratch = arena_open(memory);
    region outside = region_empty(scratch, set->lattice);
    const pixel_run whole = {0, set->lattice.columns};
    pixel_run rows = region_rows(set);
    rows = shared_run((pixel_run){rows.from - 1, rows.to + 1}, (pixel_run){0, set->lattice.rows});
    for (int32_t row = rows.from; row < rows.to; row++)
        add_row_difference(&outside, row, (row_view){&whole, &whole + 1}, row_of(set, row));
    region_end_rest(&outside, rows.to);
    region margin = region_grown(scratch, &outside, nextafter(radius, 0));
    region shrunk = region_difference(memory, set, &margin);
    arena_close(scratch);
    return shrunk;
}

region region_coarsened(arena *memory, const region *set, int32_t factor) {
    lattice fine = set->lattice;
    region coarse = region_empty(
        memory, (lattice){fine.pixel * factor, fine.columns / factor + 1, fine.rows / factor + 1});
    int32_t rounding = (factor - 1) / 2;
    for (int32_t row = 0; row < coarse.lattice.rows; row++) {
        for (row_view runs = row_of(set, row * factor + factor / 2); runs.next < runs.end;
             runs.next++)
            region_add_run(&coarse, row,
                           (pixel_run){(runs.next->from + rounding) / factor,
                                       (runs.next->to + rounding) / factor});
        region_end_row(&coarse, row);
    }
    return coarse;
}

bool region_holds(const region *set, point at) {
    double column = at.x / set->lattice.pixel, row = at.y / set->lattice.pixel;
    if (!(row >= 0 && row < set->lattice.rows)) return false;
    row_view runs = row_of(set, (int32_t)row);
    while (runs.next < runs.end) {
        const pixel_run *middle = runs.next + (runs.end - runs.next) / 2;
        if (column < middle->from)
            runs.end = middle;
        else if (column >= middle->to)
            runs.next = middle + 1;
        else
            return true;
    }
    return false;
}

double region_area(const region *set) {
    int64_t pixels = 0;
    for (size_t i = 0; i < set->runs.count; i++)
        pixels += set->runs.items[i].to - set->runs.items[i].from;
    return (double)pixels * set->lattice.pixel * set->lattice.pixel;
}

box region_bounds(const region *set) {
    box bounds = empty_box();
    pixel_run rows = region_rows(set);
    for (int32_t row = rows.from; row < rows.to; row++) {
        row_view runs = row_of(set, row);
        if (runs.next == runs.end) continue;
        bounds = box_with(bounds, scaled((point){runs.next->from, row}, set->lattice.pixel));
        bounds = box_with(bounds, scaled((point){runs.end[-1].to, row + 1}, set->lattice.pixel));
    }
    return bounds;
}

region_parts region_split(arena *memory, const region *set, bool join_diagonals) {
    uint32_t *parents = sets_create(memory, set->runs.count);
    pixel_run rows = region_rows(set);
    for (int32_t row = rows.from + 1; row < rows.to; row++) {
        row_view below = row_of(set, row - 1), above = row_of(set, row);
        for (; below.next < below.end && above.next < above.end; pass_earlier_run(&below, &above)) {
            pixel_run shared = shared_run(*below.next, *above.next);
            if (shared.from < shared.to + join_diagonals)
                sets_join(parents, (uint32_t)(below.next - set->runs.items),
                          (uint32_t)(above.next - set->runs.items));
        }
    }
    return (region_parts){parents, sets_number(parents, set->runs.count)};
}

double *parts_overlap(arena *memory, const region *set, region_parts parts, const region *other) {
    double *pixels = NEW(memory, double, parts.count);
    for (int32_t row = 0; row < set->lattice.rows; row++) {
        row_view runs = row_of(set, row), others = row_of(other, row);
        for (; runs.next < runs.end && others.next < others.end; pass_earlier_run(&runs, &others)) {
            pixel_run shared = shared_run(*runs.next, *others.next);
            pixels[parts.of_run[runs.next - set->runs.items]] +=
                greater(shared.to - shared.from, 0);
        }
    }
    return pixels;
}

region region_of_parts(arena *memory, const region *set, region_parts parts, const bool *kept) {
    region chosen = region_empty(memory, set->lattice);
    for (int32_t row = 0; row < set->lattice.rows; row++) {
        for (uint32_t i = set->starts[row]; i < set->starts[row + 1]; i++)
            if (kept[parts.of_run[i]]) region_add_run(&chosen, row, set->runs.items[i]);
        region_end_row(&chosen, row);
    }
    return chosen;
}
