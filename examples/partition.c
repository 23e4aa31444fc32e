/* Partitions a basin with a round island, and prints each cell's part. */
#include <stdio.h>

#include "perix.h"

enum { ROWS = 30, COLS = 48, PARTS = 6 };

int main(void) {
    uint8_t mask[ROWS][COLS];
    int32_t labels[ROWS][COLS];
    for (int row = 0; row < ROWS; row++)
        for (int col = 0; col < COLS; col++)
            mask[row][col] = (row - 11) * (row - 11) + (col - 17) * (col - 17) > 64;

    perix_options options;
    perix_options_init(&options, sizeof options);
    options.periodic = PERIX_PERIODIC_X;
    perix_figures figures = {.size = sizeof figures};

    if (perix_partition(ROWS, COLS, &mask[0][0], PARTS, &options, &labels[0][0], &figures) != PERIX_OK) {
        fprintf(stderr, "perix: %s\n", perix_last_error());
        return 1;
    }
    for (int row = 0; row < ROWS; row++)
        for (int col = 0; col < COLS; col++)
            printf("%d%c", (int)labels[row][col], col + 1 < COLS ? ' ' : '\n');
    fprintf(stderr, "edge cut %lld\n", (long long)figures.edge_cut);
    return 0;
}
