/* A volume with every rule, printed for comparison with the command's. So does volume.f90. */
#include <assert.h>
#include <stdio.h>

#include "perix.h"

enum { LAYERS = 6, ROWS = 8, COLS = 11, CELLS = LAYERS * ROWS * COLS, PARTS = 4 };

static int32_t note_halo(const perix_progress *progress, void *latest) {
    *(int64_t *)latest = progress->halo_cells;
    return 0;
}

int main(void) {
    uint8_t mask[CELLS];
    double weights[CELLS];
    for (int cell = 0; cell < CELLS; cell++) mask[cell] = cell % 7, weights[cell] = 1 + cell % 3;

    int64_t latest = -1;
    perix_options options;
    perix_options_init(&options, sizeof options);
    options.layers = LAYERS;
    options.weights = weights;
    options.periodic = PERIX_PERIODIC_X + PERIX_PERIODIC_Z;
    options.fold = PERIX_FOLD_FIRST;
    options.objective = PERIX_OBJECTIVE_HALO;
    options.stencil = PERIX_STENCIL_D3Q19;
    options.halo_width = 2;
    options.imbalance = 3;
    options.effort = PERIX_EFFORT_FAST;
    options.on_progress = note_halo;
    options.context = &latest;

    int32_t labels[CELLS];
    perix_figures it = {.size = sizeof it}, recounted = it;
    assert(perix_partition(ROWS, COLS, mask, PARTS, &options, labels, &it) == PERIX_OK);
    assert(perix_check(ROWS, COLS, mask, PARTS, &options, labels, &recounted) == PERIX_OK);
    assert(recounted.balanced && recounted.halo_cells == it.halo_cells && latest == it.halo_cells);

    const double figures[] = {it.halo_cells, it.halo_lower_bound, it.max_part_halo, it.messages,
                              it.imbalance_percent};
    for (size_t at = 0; at < sizeof figures / sizeof *figures; at++) printf("%.17g ", figures[at]);
    for (int cell = 0; cell < CELLS; cell++) printf("%c%d", cell % COLS ? ' ' : '\n', (int)labels[cell]);
    return 0;
}
