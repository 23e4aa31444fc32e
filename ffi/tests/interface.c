/* The C interface: its refusals, and one call with every option, which is printed for comparison
 * with the command's. interface.f90 makes the same call. */
#include <assert.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "perix.h"

enum { ROWS = 21, COLS = 34, CELLS = ROWS * COLS, PARTS = 5 };

static uint8_t mask[CELLS];
static double weights[CELLS];
static const double shares[PARTS] = {1, 2, 1, 3, 2};

#define REFUSED(call, words) assert((call) == PERIX_BAD_INPUT && strstr(perix_last_error(), words))

static perix_options defaults(void) {
    perix_options options;
    assert(perix_options_init(&options, sizeof options) == PERIX_OK);
    return options;
}

static perix_options every_option(void) {
    perix_options options = defaults();
    options.weights = weights;
    options.shares = shares;
    options.periodic = PERIX_PERIODIC_Y;
    options.effort = PERIX_EFFORT_FAST;
    options.method = PERIX_METHOD_GA;
    options.seed = 7;
    options.generations = 3;
    options.population = 10;
    options.threads = 2;
    options.per_node = 2;
    return options;
}

static void bad_input_is_named_and_nothing_is_written(void) {
    int32_t labels[6] = {9, 9, 9, 9, 9, 9};
    const uint8_t land[6] = {0};
    REFUSED(perix_partition(2, 3, NULL, 2, NULL, NULL, NULL), "labels is NULL");
    REFUSED(perix_partition(-2, 3, NULL, 2, NULL, labels, NULL), "rows is -2");
    REFUSED(perix_partition(2, 0, NULL, 2, NULL, labels, NULL), "no cells");
    REFUSED(perix_partition(INT32_MAX, INT32_MAX, land, 2, NULL, labels, NULL), "too large");
    REFUSED(perix_partition(2, 3, NULL, 0, NULL, labels, NULL), "at least 1");
    REFUSED(perix_partition(2, 3, NULL, 7, NULL, labels, NULL), "at most 6");
    REFUSED(perix_partition(2, 3, land, 2, NULL, labels, NULL), "no active cell");
    REFUSED(perix_check(2, 3, NULL, 2, NULL, labels, NULL), "label 9");
    REFUSED(perix_options_init(NULL, sizeof(perix_options)), "NULL");

    perix_options options = {0};
    perix_figures unsized = {0};
    REFUSED(perix_partition(2, 3, NULL, 2, &options, labels, NULL), "perix_options_init");
    REFUSED(perix_partition(2, 3, NULL, 2, NULL, labels, &unsized), "figures.size");
#define REFUSED_WITH(field, value, words) \
    options = defaults(), options.field = (value); \
    REFUSED(perix_partition(2, 3, NULL, 2, &options, labels, NULL), words)
    REFUSED_WITH(effort, 3, "PERIX_EFFORT_");
    REFUSED_WITH(method, -1, "PERIX_METHOD_");
    REFUSED_WITH(periodic, 8, "PERIX_PERIODIC_");
    REFUSED_WITH(periodic, PERIX_PERIODIC_Z, "2-D grid");
    REFUSED_WITH(objective, 2, "PERIX_OBJECTIVE_");
    REFUSED_WITH(stencil, 3, "PERIX_STENCIL_");
    REFUSED_WITH(fold, 3, "PERIX_FOLD_");
    REFUSED_WITH(halo_width, 9, "9");
    REFUSED_WITH(imbalance, NAN, "imbalance");
    REFUSED_WITH(layers, -1, "layers is -1");
    REFUSED_WITH(layers, INT64_MAX, "volume");
    REFUSED_WITH(threads, -1, "threads is -1");
    REFUSED_WITH(per_node, -1, "per_node is -1");
    REFUSED_WITH(generations, -2, "generations is -2");
    REFUSED_WITH(population, 1, "population of 1");
    REFUSED_WITH(weights, ((double[]){1, 1, 1, 1, NAN, 1}), "row 1, column 1");
    REFUSED_WITH(shares, ((double[]){1, 0}), "share of part 1");
    for (int cell = 0; cell < 6; cell++) assert(labels[cell] == 9);
}

static void an_impossible_request_fails(void) {
    const uint8_t cross[9] = {0, 1, 0, 1, 1, 1, 0, 1, 0};
    int32_t labels[9];
    perix_options options = defaults();
    options.connected = 1;
    assert(perix_partition(3, 3, cross, 2, &options, labels, NULL) == PERIX_FAILED);
    assert(strstr(perix_last_error(), "connected"));
    assert(perix_partition(3, 3, cross, 2, NULL, labels, NULL) == PERIX_OK);
    assert(!*perix_last_error());
}

static void check_reports_imbalance(void) {
    perix_figures figures = {.size = sizeof figures};
    assert(perix_check(2, 3, NULL, 2, NULL, (int32_t[]){0, 0, 1, 0, 0, 1}, &figures) == PERIX_OK);
    assert(!figures.balanced && figures.edge_cut == 2 && figures.max_load == 4);
}

/* A program built with the first header has shorter structs, with its own data after them. */
static void the_first_release_s_structs_still_serve(void) {
    int32_t labels[6];
    perix_options options;
    perix_figures figures = {.size = offsetof(perix_figures, node_halo_cells), .node_halo_cells = 77};
    options.per_node = -77;
    assert(perix_options_init(&options, offsetof(perix_options, per_node)) == PERIX_OK);
    assert(sizeof(void *) != 8 || (options.size == 80 && figures.size == 136));
    assert(perix_partition(2, 3, NULL, 2, &options, labels, &figures) == PERIX_OK);
    assert(figures.balanced && figures.node_halo_cells == 77 && options.per_node == -77);
}

static int32_t stop_at_two(const perix_progress *progress, void *calls) {
    assert(progress->generation == ++*(int *)calls);
    return progress->generation == 2;
}

static void the_callback_can_stop_the_search(void) {
    int calls = 0;
    int32_t labels[CELLS];
    perix_figures figures = {.size = sizeof figures};
    perix_options options = defaults();
    options.generations = 1000000;
    options.on_progress = stop_at_two;
    options.context = &calls;
    assert(perix_partition(ROWS, COLS, mask, PARTS, &options, labels, &figures) == PERIX_OK);
    assert(calls == 2 && figures.generations == 2 && figures.balanced);
}

static void *solve_alone(void *labels) {
    perix_options options = every_option();
    options.threads = 1;
    assert(perix_partition(ROWS, COLS, mask, PARTS, &options, labels, NULL) == PERIX_OK);
    return NULL;
}

int main(void) {
    for (int cell = 0; cell < CELLS; cell++) {
        mask[cell] = cell % 11 && cell % COLS > cell / COLS - 9 ? 200 : 0;
        weights[cell] = mask[cell] ? 1 + cell % 4 : NAN;
    }
    bad_input_is_named_and_nothing_is_written();
    an_impossible_request_fails();
    check_reports_imbalance();
    the_first_release_s_structs_still_serve();
    the_callback_can_stop_the_search();

    int32_t labels[CELLS], beside[CELLS];
    pthread_t thread;
    perix_options options = every_option();
    perix_figures it = {.size = sizeof it};
    assert(pthread_create(&thread, NULL, solve_alone, beside) == 0);
    assert(perix_partition(ROWS, COLS, mask, PARTS, &options, labels, &it) == PERIX_OK);
    assert(pthread_join(thread, NULL) == 0 && memcmp(labels, beside, sizeof labels) == 0);

    assert(it.work_seconds >= it.span_seconds && it.span_seconds > 0);

    printf("%s\n", perix_version());
    const double figures[] = {it.cells, it.edge_cut, it.cut_lower_bound, it.perimeter, it.lower_bound,
                              it.gap_percent, it.min_load, it.max_load, it.pieces, it.domain_pieces,
                              it.halo_cells, it.max_part_cut, it.generations, it.max_neighbours,
                              it.balanced, it.connected, it.optimal, it.node_halo_cells};
    for (size_t at = 0; at < sizeof figures / sizeof *figures; at++) printf("%.17g ", figures[at]);
    for (int cell = 0; cell < CELLS; cell++) printf("%c%d", cell % COLS ? ' ' : '\n', (int)labels[cell]);
    return 0;
}
