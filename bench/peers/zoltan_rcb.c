/* Zoltan's recursive coordinate bisection of some cells, into rectangles.
 *
 * Usage: zoltan_rcb PARTS CELLS < coordinates > parts. Reads each cell's x and y as doubles, writes
 * its part as an int, and prints the CPU seconds of the bisection on standard error. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <zoltan.h>

static int cells;

static void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "zoltan_rcb: cannot %s\n", what);
        exit(1);
    }
}

static int count(void *data, int *error) {
    *error = ZOLTAN_OK;
    return cells;
}

static int dimensions(void *data, int *error) {
    *error = ZOLTAN_OK;
    return 2;
}

static void list(void *data, int global_size, int local_size, ZOLTAN_ID_PTR global,
                 ZOLTAN_ID_PTR local, int weight_size, float *weights, int *error) {
    for (int cell = 0; cell < cells; cell++) global[cell] = local[cell] = cell;
    *error = ZOLTAN_OK;
}

static void locate(void *data, int global_size, int local_size, int wanted, ZOLTAN_ID_PTR global,
                   ZOLTAN_ID_PTR local, int axes, double *places, int *error) {
    const double *known = data;
    for (int at = 0; at < 2 * wanted; at++) places[at] = known[2 * global[at / 2] + at % 2];
    *error = ZOLTAN_OK;
}

int main(int argc, char **argv) {
    float version;
    MPI_Init(&argc, &argv);
    require(argc == 3 && Zoltan_Initialize(argc, argv, &version) == ZOLTAN_OK, "start");
    cells = atoi(argv[2]);
    double *places = malloc(2 * sizeof(double) * cells);
    int *owners = malloc(sizeof(int) * cells);
    require(fread(places, 2 * sizeof(double), cells, stdin) == (size_t)cells, "read the cells");

    struct Zoltan_Struct *zoltan = Zoltan_Create(MPI_COMM_WORLD);
    const char *settings[][2] = {
        {"DEBUG_LEVEL", "0"},
        {"LB_METHOD", "RCB"},
        {"NUM_GLOBAL_PARTS", argv[1]},
        {"RETURN_LISTS", "PARTS"},
        /* Without this, the cells on a cut are shared out, and parts are not rectangles. */
        {"RCB_RECTILINEAR_BLOCKS", "1"},
        /* Each cut goes across the longer side of the cells themselves. */
        {"RCB_RECOMPUTE_BOX", "1"},
        {"IMBALANCE_TOL", "10"},
        {"RCB_OUTPUT_LEVEL", "0"},
    };
    for (size_t at = 0; at < sizeof settings / sizeof *settings; at++)
        require(Zoltan_Set_Param(zoltan, settings[at][0], settings[at][1]) == ZOLTAN_OK, "set up");
    Zoltan_Set_Num_Obj_Fn(zoltan, count, NULL);
    Zoltan_Set_Obj_List_Fn(zoltan, list, NULL);
    Zoltan_Set_Num_Geom_Fn(zoltan, dimensions, NULL);
    Zoltan_Set_Geom_Multi_Fn(zoltan, locate, places);

    int changed, global_size, local_size, imported, exported, *ranks[2], *parts[2];
    ZOLTAN_ID_PTR global[2], local[2];
    clock_t start = clock();
    int status = Zoltan_LB_Partition(zoltan, &changed, &global_size, &local_size, &imported,
                                     &global[0], &local[0], &ranks[0], &parts[0], &exported,
                                     &global[1], &local[1], &ranks[1], &parts[1]);
    fprintf(stderr, "Seconds: %f\n", (double)(clock() - start) / CLOCKS_PER_SEC);
    require(status == ZOLTAN_OK && exported == cells, "partition");
    for (int at = 0; at < cells; at++) owners[global[1][at]] = parts[1][at];
    require(fwrite(owners, sizeof(int), cells, stdout) == (size_t)cells, "write the parts");
    return MPI_Finalize();
}
