/* Perix splits a grid into parts of equal load with the least boundary.
 *
 * Arrays are in row-major order, and no pointer is kept after a call returns. Any number of
 * threads may call at once. The same call gives the same labels on every machine and MPI rank. */

#ifndef PERIX_H
#define PERIX_H

/* Generated from ffi/src by cbindgen. To refresh it: bash .ci/checks/ffi.sh --write-header */

#include <stddef.h>
#include <stdint.h>

// Every stage of the search, keeping the best answer.
#define PERIX_METHOD_AUTO 0

// Stripe decomposition alone.
#define PERIX_METHOD_STRIPES 1

// The genetic algorithm alone.
#define PERIX_METHOD_GA 2

// A lower cut than the fast one, soon.
#define PERIX_EFFORT_NORMAL 0

// A good answer at once.
#define PERIX_EFFORT_FAST 1

// The lowest cut, in tens of seconds.
#define PERIX_EFFORT_BEST 2

// No edges of the grid are joined.
#define PERIX_PERIODIC_NONE 0

// The first column touches the last.
#define PERIX_PERIODIC_X 1

// The first row touches the last.
#define PERIX_PERIODIC_Y 2

// Both.
#define PERIX_PERIODIC_XY 3

// A volume's first layer touches its last. The constants of several axes add up.
#define PERIX_PERIODIC_Z 4

// Minimise the pairs of adjacent cells in different parts.
#define PERIX_OBJECTIVE_CUT 0

// Minimise the values sent in one halo exchange.
#define PERIX_OBJECTIVE_HALO 1

// A cell reads others along one axis at a time.
#define PERIX_STENCIL_STAR 0

// Along up to two axes at once. In 2-D that is a box.
#define PERIX_STENCIL_D3Q19 1

// Along all axes at once, corners included.
#define PERIX_STENCIL_BOX 2

// The grid is not folded.
#define PERIX_FOLD_NONE 0

// Tripolar: beyond the last row lie the last rows again, mirrored in x.
#define PERIX_FOLD_LAST 1

// The same at the first row, for grids that start in the north.
#define PERIX_FOLD_FIRST 2

// Parts may have any shape.
#define PERIX_LAYOUT_FREE 0

// One rectangle for each part.
#define PERIX_LAYOUT_BOXES 1

// Rectangles in bands of rows.
#define PERIX_LAYOUT_JAGGED 2

// Cuts that run right across.
#define PERIX_LAYOUT_TENSOR 3

// The call succeeded. Treat any other code as a failure, as more may be added.
#define PERIX_OK 0

// The request was sound but could not be met: no connected partition was found, say.
#define PERIX_FAILED 1

// An argument is at fault.
#define PERIX_BAD_INPUT 2

// A fault in Perix itself. The process can go on.
#define PERIX_INTERNAL_ERROR 3

// Where a search stands. Later releases add fields at the end.
typedef struct perix_progress {
  // The size of this struct in the library.
  size_t size;
  // The whole generations so far.
  int64_t generation;
  // The best edge cut, or -1 until there is an answer.
  int64_t edge_cut;
  // No balanced partition has a smaller edge cut.
  int64_t cut_lower_bound;
  // How much of the budget is spent, from 0 to 1.
  double fraction_done;
  // The best answer's halo cells if they are minimised and there is one, or else -1.
  int64_t halo_cells;
} perix_progress;

// A part's rectangle, or its box in a volume. Positions count from 0.
typedef struct perix_rectangle {
  // The first layer, which is 0 in a 2-D grid.
  int32_t layer;
  // The first row.
  int32_t row;
  // The first column.
  int32_t col;
  // The number of layers, which is 1 in a 2-D grid.
  int32_t layers;
  // The number of rows.
  int32_t rows;
  // The number of columns.
  int32_t cols;
} perix_rectangle;

// Start from `perix_options_init`, and then set fields. Later releases add fields at the end.
typedef struct perix_options {
  // Set by `perix_options_init`.
  size_t size;
  // The work in each cell of the grid, or NULL for equal work.
  const double *weights;
  // The share of the load for each part, or NULL for equal shares.
  const double *shares;
  // If not NULL, called on the calling thread after each generation. A non-zero return ends the
  // search with its best answer so far. It must return: no `longjmp`, and no exception.
  int32_t (*on_progress)(const struct perix_progress *progress, void *context);
  // Passed to `on_progress`.
  void *context;
  // A `PERIX_PERIODIC_` value.
  int32_t periodic;
  // Non-zero requires each part to be one piece, or one in each separate piece of the domain.
  int32_t connected;
  // A `PERIX_EFFORT_` value.
  int32_t effort;
  // A `PERIX_METHOD_` value.
  int32_t method;
  // The seed of every random choice.
  uint64_t seed;
  // Run this many generations; -1 leaves it to the effort.
  int64_t generations;
  // The individuals in the genetic algorithm.
  int32_t population;
  // 0 uses every core that the process may. The answer does not depend on it.
  int32_t threads;
  // Parts 0 to `per_node - 1` share a node, then the next `per_node`, and the halo between nodes
  // is kept low. 0 says nothing of nodes.
  int64_t per_node;
  // Makes the grid a volume, with this many layers of `rows * cols` cells. 0 is a 2-D grid.
  int64_t layers;
  // A load may be this many percent above its share, and anything below it but empty. 0 gives no
  // tolerance.
  double imbalance;
  // A `PERIX_OBJECTIVE_` value.
  int32_t objective;
  // A `PERIX_STENCIL_` value.
  int32_t stencil;
  // How many cells deep the stencil reaches, up to 8. 0 means 1.
  int32_t halo_width;
  // A `PERIX_FOLD_` value.
  int32_t fold;
  // The work of an inactive cell inside a rectangle.
  double inactive_cost;
  // The least side of a rectangle. 0 means 1.
  int64_t min_size;
  // A `PERIX_LAYOUT_` value.
  int32_t layout;
  // The layers of a block. 0 means all.
  int32_t block_layers;
  // With `block_cols`, whole blocks of this size go to a part. 0 asks for no blocks.
  int32_t block_rows;
  // The columns of a block.
  int32_t block_cols;
  // If not NULL, `perix_partition` writes each part's rectangle here. It needs a layout, and room
  // for `parts` of them.
  struct perix_rectangle *rectangles;
} perix_options;

// What a partition costs. Declare it as `perix_figures figures = {.size = sizeof figures};`.
// Later releases add fields at the end.
typedef struct perix_figures {
  // The size of this struct, set by the caller.
  size_t size;
  // The active cells.
  int64_t cells;
  // The pairs of adjacent active cells in different parts.
  int64_t edge_cut;
  // No balanced partition has a smaller edge cut.
  int64_t cut_lower_bound;
  // Summed over parts, the cell sides that do not face a cell of the same part.
  int64_t perimeter;
  // No balanced partition has a smaller perimeter.
  int64_t lower_bound;
  // How far the perimeter is above `lower_bound`.
  double gap_percent;
  // The lightest part's load.
  double min_load;
  // The heaviest part's load.
  double max_load;
  // The connected pieces of all parts together.
  int64_t pieces;
  // The connected pieces of the domain.
  int64_t domain_pieces;
  // The values sent in one halo exchange.
  int64_t halo_cells;
  // The most cut edges that one part has.
  int64_t max_part_cut;
  // The generations that ran.
  int64_t generations;
  // How long the search took.
  double seconds;
  // The most neighbouring parts that one part has.
  int32_t max_neighbours;
  // 1 if no part is empty, and each load is within the heaviest cell of its fair share, or within
  // `imbalance`.
  int32_t balanced;
  // 1 if each part has at most one piece in each piece of the domain.
  int32_t connected;
  // 1 if the partition is balanced and meets its objective's lower bound.
  int32_t optimal;
  // With `per_node`, the halo cells that cross between nodes; or else 0.
  int64_t node_halo_cells;
  // The CPU time of the search's tasks and serial steps.
  double work_seconds;
  // The serial steps, and the longest task of each generation. The work over this is how many
  // threads the search can keep busy.
  double span_seconds;
  // How far the most overloaded part is above its share.
  double imbalance_percent;
  // No balanced partition has fewer halo cells.
  int64_t halo_lower_bound;
  // The most halo cells that one part receives.
  int64_t max_part_halo;
  // The ordered pairs of parts that exchange anything.
  int64_t messages;
  // 1 if a layout or blocks are asked for, and the parts have those shapes and loads that they
  // allow.
  int64_t keeps_layout;
} perix_figures;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Splits a grid of `rows` x `cols` cells into `parts` balanced parts.
//
// `mask` is non-zero in the active cells; NULL makes all active. `labels` gets each cell's part,
// from 0, with -1 in inactive cells. `options` and `figures` may be NULL. Returns `PERIX_OK`, or
// else an error code, and then writes nothing.
//
// # Safety
// Each array must hold `rows * cols` values, times `options->layers` if that is set, and each
// struct the `size` bytes that it states.
int32_t perix_partition(int32_t rows,
                        int32_t cols,
                        const uint8_t *mask,
                        int32_t parts,
                        const struct perix_options *options,
                        int32_t *labels,
                        struct perix_figures *figures);

// Recounts a partition from any source, with the arguments of `perix_partition`.
//
// Labels in inactive cells are ignored. An unbalanced partition is no error: see
// `figures->balanced`. With a layout, it takes the smallest rectangles that hold the labels.
//
// # Safety
// As for `perix_partition`.
int32_t perix_check(int32_t rows,
                    int32_t cols,
                    const uint8_t *mask,
                    int32_t parts,
                    const struct perix_options *options,
                    const int32_t *labels,
                    struct perix_figures *figures);

// The library's version, such as "0.1.0".
const char *perix_version(void);

// Sets the defaults: `perix_options_init(&options, sizeof options)`. Returns a code.
//
// # Safety
// `options` must hold `size` bytes.
int32_t perix_options_init(struct perix_options *options, size_t size);

// Why this thread's last call failed, or "" if it succeeded. Valid until its next call.
const char *perix_last_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PERIX_H */
