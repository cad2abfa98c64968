#include "solver/capacity.h"

#include "gis/gdal.h"
#include "gis/raster_source.h"
#include "parallel/agree.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <petscsys.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>

#define MEBIBYTE 1048576.0
#define GIGABYTE 1e9

/* The program with its libraries; a cell's place in the domain; the buffers of a checkpoint. */
#define BYTES_PER_PROCESS 40e6
enum { DOMAIN_BYTES_PER_CELL = 80, OUTPUT_BYTES_PER_CELL = 50 };

/* Each rank's last block is padded to at most so many cells. */
enum { BLOCK_PADDING = 16 };

/* The share of a raster that lies in the mesh's box, where both are known. */
static double share_under_mesh(const RasterSource *source, const CaseMesh *mesh) {
  const Raster *grid = &source->grid;
  if (!source->placed || mesh->high.y <= mesh->low.y) return 1;
  return fmin(1, (mesh->high.x - mesh->low.x) / grid->pixel.x / (double)grid->columns) *
         fmin(1, (mesh->high.y - mesh->low.y) / grid->pixel.y / (double)grid->rows);
}

RasterMemory capacity_of_rasters(MPI_Comm comm, const Case *problem) {
  RasterMemory memory = {0};
  for (int i = 0; comm_rank(comm) == 0 && i < problem->field_count; i++) {
    SCRATCH(scratch);
    RasterSource source;
    if (problem->fields[i].kind != FIELD_RASTER ||
        raster_source_peek(&scratch, &problem->fields[i].data, &source) != STATUS_OK)
      continue; /* loading it reports the fault */
    const double values = (double)source.grid.columns * (double)source.grid.rows * sizeof(double);
    const double share = share_under_mesh(&source, &problem->mesh);
    memory.values += share * values;
    memory.reading = fmax(memory.reading, source.parsing_bytes);
    memory.largest = fmax(memory.largest, source.parsing_bytes > 0 ? values : 0);
    memory.library = fmax(memory.library, fmin(GDAL_CACHE_BYTES, share * source.block_bytes));
  }
  if (gdal_is_loaded()) memory.library += GDAL_BYTES;
  MPI_Bcast(&memory, sizeof memory, MPI_BYTE, 0, comm);
  return memory;
}

static int working_ranks(RunSize size) { return size.needs.single_rank ? 1 : size.ranks; }
static double cells_per_rank(RunSize size) {
  return ceil((double)size.cells / working_ranks(size));
}

/* Of so many ranks together. Rasters are read after the domain is made, and before all the rest.
 * Most of BYTES_PER_PROCESS is libraries, which the ranks of a node share. */
static double bytes_of_ranks(RunSize size, int ranks, bool with_rank_0) {
  const double cells = cells_per_rank(size) * ranks;
  const double tiles = size.rasters.values / working_ranks(size) * ranks;
  const double stepping = cells * (size.needs.bytes_per_cell + OUTPUT_BYTES_PER_CELL) + tiles;
  const double loading = fmax(size.rasters.reading, size.rasters.largest + tiles);
  return BYTES_PER_PROCESS + (with_rank_0 ? size.rasters.library : 0) +
         cells * DOMAIN_BYTES_PER_CELL + fmax(stepping, with_rank_0 ? loading : 0);
}

double capacity_bytes_per_rank(RunSize size) { return bytes_of_ranks(size, 1, true); }

Status capacity_check_indices(RunSize size) {
  const double entries =
      ((double)size.cells + (double)BLOCK_PADDING * size.ranks) * size.needs.width;
  if (entries > (double)PETSC_MAX_INT)
    FAIL(STATUS_INPUT,
         "%" PRId64 " cells have %.3g unknowns, more than the %d-bit indices of this PETSc can "
         "count; lower `refine` or `degree`, or build against a PETSc configured "
         "--with-64-bit-indices",
         size.cells, (double)size.cells * size.needs.width, (int)(CHAR_BIT * sizeof(PetscInt)));
  const double most_cells = (double)INT32_MAX / MAX_FACES;
  if (cells_per_rank(size) > most_cells)
    FAIL(STATUS_INPUT, "%" PRId64 " cells are too many for %d ranks to index; use at least %.0f",
         size.cells, size.ranks, ceil((double)size.cells / most_cells));
  return STATUS_OK;
}

typedef struct {
  double bytes;
  const char *source;
} Limit;

/* A limit of 0 stands for none. */
static void tighten(Limit *limit, double bytes, const char *source) {
  if (bytes > 0 && bytes < limit->bytes) *limit = (Limit){bytes, source};
}

/* A control group is bound by the limits of all the groups above it too. */
static void tighten_by_group(Limit *limit, const char *mount, char *group, const char *file) {
  for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
    *end = '\0';
    char path[2 * PATH_MAX], text[32] = "";
    snprintf(path, sizeof path, "%s%s/%s", mount, group, file);
    FILE *stream = fopen(path, "re");
    if (!stream) continue;
    if (fgets(text, sizeof text, stream)) tighten(limit, strtod(text, NULL), "the control group");
    fclose(stream);
  }
}

static void tighten_by_groups(Limit *limit) {
  FILE *stream = fopen("/proc/self/cgroup", "re");
  if (!stream) return;
  for (char line[PATH_MAX]; fgets(line, sizeof line, stream);) {
    line[strcspn(line, "\n")] = '\0';
    char *group = strchr(line, '/');
    if (group && strncmp(line, "0::", 3) == 0)
      tighten_by_group(limit, "/sys/fs/cgroup", group, "memory.max");
    else if (group && strstr(line, ":memory:"))
      tighten_by_group(limit, "/sys/fs/cgroup/memory", group, "memory.limit_in_bytes");
  }
  fclose(stream);
}

static double number_in_environment(const char *name) {
  const char *text = getenv(name);
  return text ? strtod(text, NULL) : 0;
}

static Limit node_limit(int ranks_here) {
  Limit limit = {INFINITY, ""};
  struct sysinfo node;
  if (sysinfo(&node) == 0)
    tighten(&limit, (double)(node.totalram + node.totalswap) * node.mem_unit, "the node");
  tighten_by_groups(&limit);
  tighten(&limit, number_in_environment("SLURM_MEM_PER_NODE") * MEBIBYTE, "the SLURM job");
  tighten(&limit,
          number_in_environment("SLURM_MEM_PER_CPU") * MEBIBYTE *
              number_in_environment("SLURM_CPUS_ON_NODE"),
          "the SLURM job");
  struct rlimit process;
  if (getrlimit(RLIMIT_AS, &process) == 0 && process.rlim_cur != RLIM_INFINITY)
    tighten(&limit, (double)process.rlim_cur * ranks_here, "`ulimit -v`");
  return limit;
}

/* The ranks that share this one's memory. */
typedef struct {
  int ranks;
  bool with_rank_0;
} Node;

static Node find_node(MPI_Comm comm, RunSize size) {
  MPI_Comm shared;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &shared);
  const Node node = {size.needs.single_rank ? 1 : comm_size(shared),
                     comm_any(shared, comm_rank(comm) == 0)};
  MPI_Comm_free(&shared);
  return node;
}

double capacity_most_cells(MPI_Comm comm, RunSize size) {
  const double usable = 0.8; /* the rest is for ghosts, imbalance and other programs */
  const Node node = find_node(comm, size);
  size.cells = 0;
  const double free =
      usable * node_limit(node.ranks).bytes - bytes_of_ranks(size, node.ranks, false);
  const double per_cell = size.needs.bytes_per_cell + OUTPUT_BYTES_PER_CELL + DOMAIN_BYTES_PER_CELL;
  double most = fmin(free / per_cell / node.ranks, (double)MAX_LOCAL_CELLS / 4) * size.ranks;
  MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_DOUBLE, MPI_MIN, comm);
  return fmin(most, usable * (double)PETSC_MAX_INT / size.needs.width);
}

Status capacity_check_memory(MPI_Comm comm, RunSize size) {
  const Node node = find_node(comm, size);
  const double needed = bytes_of_ranks(size, node.ranks, node.with_rank_0);
  const Limit limit = node_limit(node.ranks);
  if (needed <= limit.bytes) return STATUS_OK;
  const bool rasters = size.rasters.values > 0;
  FAIL(STATUS_SYSTEM,
       "%" PRId64 " cells%s need about %.3g GB of memory on a node with %d of the ranks, but %s "
       "allows %.3g GB; use more nodes or memory, %sor lower `refine` or `degree`",
       size.cells, rasters ? " and the rasters" : "", needed / GIGABYTE, node.ranks, limit.source,
       limit.bytes / GIGABYTE, rasters ? "crop or coarsen the rasters, " : "");
}
