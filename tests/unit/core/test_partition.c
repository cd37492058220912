#include "core/floor/build.h"
#include "core/partition/partition.h"
#include "fixture.h"

/* Each cell is there by chance, and each pair of neighbours has a wall between them by chance. */
static grid random_grid(arena *memory, generator *random, int32_t columns, int32_t rows) {
    grid cells = {
        .frame.axis = {1, 0}, .side = 1, .cells = NEW(memory, grid_cell, (size_t)(columns * rows))};
    uint32_t *index = NEW(memory, uint32_t, (size_t)(columns * rows));
    double present = 0.6 + 0.4 * random_share(random), walled = 0.2 * random_share(random);
    for (int32_t i = 0; i < columns * rows; i++) {
        index[i] = random_share(random) < present ? (uint32_t)cells.count++ : NO_CELL;
        if (index[i] == NO_CELL) continue;
        grid_cell *own = &cells.cells[index[i]];
        *own = (grid_cell){i % columns, i / columns, {NO_CELL, NO_CELL}, {NO_CELL, NO_CELL}};
        uint32_t before[2] = {own->column ? index[i - 1] : NO_CELL,
                              own->row ? index[i - columns] : NO_CELL};
        for (int way = HORIZONTAL; way <= VERTICAL; way++) {
            if (before[way] == NO_CELL || random_share(random) < walled) continue;
            own->before[way] = before[way];
            cells.cells[before[way]].after[way] = index[i];
        }
    }
    return cells;
}

static size_t fewest_ranks_by_brute_force(const grid *cells) {
    size_t fewest = cells->count;
    for (uint32_t ways = 0; ways < 1U << cells->count; ways++) {
        size_t ranks = 0;
        for (size_t i = 0; i < cells->count; i++) {
            uint32_t way = ways >> i & 1, before = cells->cells[i].before[way];
            ranks += before == NO_CELL || (ways >> before & 1) != way;
        }
        if (ranks < fewest) fewest = ranks;
    }
    return fewest;
}

/* Checks that the ranks are straight runs of neighbours that hold each cell once. */
static size_t ranks_of(arena *memory, const grid *cells, plan_solver solver) {
    partition cut = partition_grid(memory, cells, solver);
    size_t held = 0;
    for (size_t r = 0; r < cut.ranks.count; r++) {
        uint32_t at = cut.ranks.items[r].first;
        for (uint32_t i = 0; i < cut.ranks.items[r].length; i++, held++) {
            assert_int_not_equal(at, NO_CELL);
            assert_int_equal(cut.rank_of_cell[at], r);
            at = cells->cells[at].after[cut.ranks.items[r].axis];
        }
    }
    assert_int_equal(held, cells->count);
    return cut.ranks.count;
}

ARENA_TEST(both_solvers_match_brute_force) {
    generator random = {1};
    for (int trial = 0; trial < 300; trial++) {
        grid cells = random_grid(memory, &random, 2 + trial % 3, 2 + trial / 3 % 3);
        size_t fewest = fewest_ranks_by_brute_force(&cells);
        assert_int_equal(ranks_of(memory, &cells, SOLVER_MATCHING), fewest);
        assert_int_equal(ranks_of(memory, &cells, SOLVER_GLPK), fewest);
    }
}

ARENA_TEST(the_solvers_match_each_other) {
    generator random = {2};
    for (int trial = 0; trial < 60; trial++) {
        grid cells = random_grid(memory, &random, 5 + (int32_t)random_below(&random, 20),
                                 5 + (int32_t)random_below(&random, 20));
        assert_int_equal(ranks_of(memory, &cells, SOLVER_MATCHING),
                         ranks_of(memory, &cells, SOLVER_GLPK));
    }
}

ARENA_TEST(a_thin_wall_parts_its_cells) {
    static const point outline[] = {{0, 0},    {3, 0}, {3, 2}, {3.02, 2},
                                    {3.02, 0}, {6, 0}, {6, 4}, {0, 4}};
    const oarp_floor map = {.shape = {&(oarp_ring){outline, 8, false}, 1}};
    plan_request request = plain_request(1);
    grid cells = grid_lay(memory, floor_model_build(memory, &map, &request), 0, (point){0, 0});
    assert_int_equal(cells.count, 24);
    for (size_t i = 0; i < cells.count; i++)
        if (cells.cells[i].column == 2)
            assert_int_equal(cells.cells[i].after[HORIZONTAL] == NO_CELL, cells.cells[i].row < 2);
}

ARENA_TEST(a_cell_must_be_more_than_half_free) {
    for (int wider = 0; wider < 2; wider++) {
        double width = wider ? 5.7 : 5.3;
        const point outline[] = {{0, 0}, {width, 0}, {width, 3}, {0, 3}};
        const oarp_floor map = {.shape = {&(oarp_ring){outline, 4, false}, 1}};
        plan_request request = plain_request(1);
        grid cells = grid_lay(memory, floor_model_build(memory, &map, &request), 0, (point){0, 0});
        assert_int_equal(cells.count, wider ? 18 : 15);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_solvers_match_brute_force),
        cmocka_unit_test(the_solvers_match_each_other),
        cmocka_unit_test(a_thin_wall_parts_its_cells),
        cmocka_unit_test(a_cell_must_be_more_than_half_free),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
