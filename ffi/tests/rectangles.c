/* Prints rectangles, and then the labels of whole blocks. So does rectangles.f90. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "perix.h"

enum { ROWS = 21, COLS = 34, CELLS = ROWS * COLS, PARTS = 5 };

int main(void) {
    uint8_t mask[CELLS];
    int32_t labels[CELLS];
    for (int cell = 0; cell < CELLS; cell++) mask[cell] = cell % COLS > cell / COLS - 9;

    perix_rectangle found[PARTS];
    perix_figures figures = {.size = sizeof figures};
    perix_options options, blocks;
    perix_options_init(&options, sizeof options);
    options.effort = PERIX_EFFORT_FAST;
    blocks = options;
    options.rectangles = found;
    assert(perix_partition(ROWS, COLS, mask, PARTS, &options, labels, NULL) == PERIX_BAD_INPUT);
    assert(strstr(perix_last_error(), "layout"));

    options.layout = PERIX_LAYOUT_JAGGED;
    options.min_size = 8;
    options.inactive_cost = 0.5;
    assert(perix_partition(ROWS, COLS, mask, PARTS, &options, labels, &figures) == PERIX_OK);
    assert(figures.keeps_layout);
    for (const perix_rectangle *it = found; it < found + PARTS; it++)
        printf("%d %d %d %d ", (int)it->row, (int)it->col, (int)it->rows, (int)it->cols);

    blocks.block_rows = 3;
    blocks.block_cols = 4;
    assert(perix_check(ROWS, COLS, mask, PARTS, &blocks, labels, &figures) == PERIX_OK);
    assert(!figures.keeps_layout);
    assert(perix_partition(ROWS, COLS, mask, PARTS, &blocks, labels, NULL) == PERIX_OK);
    for (int cell = 0; cell < CELLS; cell++) printf("%c%d", cell % COLS ? ' ' : '\n', (int)labels[cell]);
    return 0;
}
