/* The minimum rank partition as the linear program of Ramesh, Imeson, Fidan and Smith, "Optimal
 * Partitioning of Non-Convex Environments for Minimum Turn Coverage Planning", section III:
 *
 *     minimise sum(y_h) + sum(y_v)   subject to   A_H x_h - y_h <= 0,   A_V x_v - y_v <= 0,
 *                                                 x_h + x_v = 1,   and all variables >= 0.
 *
 * x says which way a cell runs, and y that a rank starts there. The matrix is totally unimodular,
 * so the simplex optimum is whole-numbered. */
#include <glpk.h>
#include <setjmp.h>

#include "core/partition/solvers.h"

enum { COLUMNS_PER_CELL = 4, ROWS_PER_CELL = 3, MILLISECONDS_PER_REPORT = 20 };

/* GLPK 5.0 was measured at 3 kB a cell. It cannot be cancelled while it sets up, which takes about
 * two seconds at this many. */
enum { BYTES_PER_CELL = 3100, MAX_CELLS = 300000 };

typedef enum { SOLVED, CANCELLED, OUT_OF_MEMORY, UNSOLVED } outcome;

static int x_column(uint32_t index, int sense) { return (int)index * COLUMNS_PER_CELL + 1 + sense; }
static int y_column(uint32_t index, int sense) { return x_column(index, sense) + 2; }

static void add_cell(glp_prob *program, const grid *cells, uint32_t index) {
    int row = (int)index * ROWS_PER_CELL + 1;
    for (int sense = HORIZONTAL; sense <= VERTICAL; sense++) {
        uint32_t before = cells->cells[index].before[sense];
        glp_set_col_bnds(program, x_column(index, sense), GLP_LO, 0, 0);
        glp_set_col_bnds(program, y_column(index, sense), GLP_LO, 0, 0);
        glp_set_obj_coef(program, y_column(index, sense), 1);
        /* GLPK counts from 1. */
        const int columns[] = {0, x_column(index, sense), y_column(index, sense),
                               before == NO_CELL ? 0 : x_column(before, sense)};
        glp_set_mat_row(program, row + sense, before == NO_CELL ? 2 : 3, columns,
                        (const double[]){0, 1, -1, -1});
        glp_set_row_bnds(program, row + sense, GLP_UP, 0, 0);
    }
    const int both[] = {0, x_column(index, HORIZONTAL), x_column(index, VERTICAL)};
    glp_set_mat_row(program, row + 2, 2, both, (const double[]){0, 1, 1});
    glp_set_row_bnds(program, row + 2, GLP_FX, 1, 1);
}

static outcome solve(const grid *cells, uint8_t *orientations) {
    glp_prob *program = glp_create_prob();
    glp_add_cols(program, (int)cells->count * COLUMNS_PER_CELL);
    glp_add_rows(program, (int)cells->count * ROWS_PER_CELL);
    for (uint32_t i = 0; i < cells->count; i++) add_cell(program, cells, i);
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_ON;
    options.out_frq = MILLISECONDS_PER_REPORT;
    if (glp_simplex(program, &options) != 0 || glp_get_status(program) != GLP_OPT) return UNSOLVED;
    for (uint32_t i = 0; i < cells->count; i++)
        orientations[i] =
            glp_get_col_prim(program, x_column(i, HORIZONTAL)) > 0.5 ? HORIZONTAL : VERTICAL;
    return SOLVED;
}

typedef struct {
    const plan_host *host;
    jmp_buf escape;
} hooks;

static void on_error(void *argument) { longjmp(((hooks *)argument)->escape, OUT_OF_MEMORY); }

/* The simplex cannot be interrupted, but it reports its progress, and a hook may jump out of that
 * as it may out of an error. */
static int on_output(void *argument, const char *text) {
    hooks *caught = argument;
    (void)text;
    if (caught->host->cancelled && caught->host->cancelled(caught->host->context))
        longjmp(caught->escape, CANCELLED);
    return 1;
}

/* Without the hooks GLPK prints its errors and aborts. With sound input, they are for memory. */
static outcome solve_guarded(const plan_host *host, const grid *cells, uint8_t *orientations) {
    hooks caught = {.host = host};
    switch (setjmp(caught.escape)) {
    case CANCELLED: return CANCELLED;
    case OUT_OF_MEMORY: return OUT_OF_MEMORY;
    default: break;
    }
    glp_error_hook(on_error, &caught);
    glp_term_hook(on_output, &caught);
    if (host->max_bytes) glp_mem_limit((int)clamp((double)(host->max_bytes >> 20), 1, 1 << 30));
    return solve(cells, orientations);
}

/* GLPK's own limit is met only once it has taken the memory, and leaves out malloc's share. */
static void check_size(arena *memory, size_t count) {
    static const char advice[] = "the default solver, \"matching\", gives as good a plan";
    size_t limit = memory->ledger->host->max_bytes, needed = count * BYTES_PER_CELL;
    if (count > MAX_CELLS)
        fail(memory, OARP_TOO_LARGE, FACTS("solver", NULL, {"cells", count}, {"limit", MAX_CELLS}),
             "the solver \"glpk\" takes at most %d cells, not %zu; %s", MAX_CELLS, count, advice);
    if (limit && atomic_load(&memory->ledger->bytes) + needed > limit)
        fail(memory, OARP_TOO_LARGE,
             FACTS("solver", NULL, {"cells", count}, {"limit_bytes", limit}),
             "the solver \"glpk\" needs %zu MB more for %zu cells, and the limit is %zu MB; %s",
             needed >> 20, count, limit >> 20, advice);
}

void orient_by_linear_program(arena *memory, const grid *cells, uint8_t *orientations) {
    check_size(memory, cells->count);
    outcome result = solve_guarded(memory->ledger->host, cells, orientations);
    glp_free_env();
    if (result == CANCELLED) fail(memory, OARP_CANCELLED, NO_FACTS, "the plan was cancelled");
    if (result == OUT_OF_MEMORY)
        fail(memory, OARP_TOO_LARGE, FACTS("solver", NULL, {"cells", cells->count}),
             "GLPK ran out of memory on %zu cells; the solver \"matching\" needs far less",
             cells->count);
    if (result == UNSOLVED)
        fail(memory, OARP_INTERNAL, NO_FACTS, "GLPK found no optimal partition");
}
