#include "parallel/distribute.h"

#include "mesh/box.h"
#include "mesh/load.h"
#include "mesh/refine.h"
#include "parallel/agree.h"
#include "parallel/ghosts.h"
#include "parallel/scatter.h"
#include "parallel/trim.h"

#include <inttypes.h>

/* Rank 0 refines a mesh that has fewer cells than this for each part, since whole coarse cells
 * could not be dealt evenly. */
enum { CELLS_TO_BALANCE_A_PART = 128 };

typedef struct {
  Shape shape;
  GlobalId cells;
} Extent;

/* A file has to be read to be counted; a box does not. */
static Status measure(Pool *pool, const Case *problem, Mesh *mesh, Extent *extent) {
  if (!problem->mesh.file) {
    extent->shape = problem->mesh.shape;
    return box_count_cells(&problem->mesh, &extent->cells);
  }
  TRY(mesh_load(pool, problem, mesh));
  if (mesh->rotated_pairs)
    FAIL(STATUS_INPUT,
         "%s: %" PRId64 " periodic edges are rotated or mirrored copies, but the solver joins only "
         "opposite sides that are translates; write Periodic Curve{a} = {b} Translate{dx, dy, 0} "
         "for those, and remove the other Periodic lines",
         problem->mesh.file, mesh->rotated_pairs);
  *extent = (Extent){mesh->shape, mesh->cells};
  return STATUS_OK;
}

static Status count_refined(Extent coarse, int levels, GlobalId *cells) {
  *cells = coarse.cells;
  for (int level = 0; level < levels; level++)
    if (__builtin_mul_overflow(*cells, 1 << shape_dimension(coarse.shape), cells))
      FAIL(STATUS_INPUT,
           "refine: %d refinements of %" PRId64
           " cells give more than 64 bits can count; use fewer",
           levels, coarse.cells);
  return STATUS_OK;
}

static Status check_share(GlobalId cells) {
  if (cells <= MAX_LOCAL_CELLS) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "one rank would hold %" PRId64 " cells, more than the %d that it can index; use more ranks, "
       "fewer cells or a smaller `refine`",
       cells, MAX_LOCAL_CELLS);
}

static int count_parts(MPI_Comm comm, DomainSpec spec) {
  if (spec.single_rank || comm_size(comm) == 1) return 1;
  const int64_t parts =
      (int64_t)comm_size(comm) * (spec.parts_per_rank > 1 ? spec.parts_per_rank : 1);
  const int most = MAX_LOCAL_CELLS / (MAX_FACES * CELLS_TO_BALANCE_A_PART);
  return parts < most ? (int)parts : comm_size(comm);
}

/* How many of the refinements rank 0 makes before it deals the cells. */
static int count_early_levels(Extent extent, int levels, int parts) {
  int early = 0;
  for (; early < levels && extent.cells / parts < CELLS_TO_BALANCE_A_PART; early++)
    extent.cells <<= shape_dimension(extent.shape);
  return early;
}

static Status refine_by(Pool *pool, int levels, int rank, Mesh *mesh) {
  for (int level = 0; level < levels; level++) TRY(mesh_refine(pool, mesh, rank));
  return STATUS_OK;
}

Status domain_create(Pool *pool, MPI_Comm comm, DomainSpec spec, Domain *domain) {
  const Case *problem = spec.problem;
  Mesh mesh = {0};
  Extent coarse = {0};
  GlobalId cells;
  TRY_ON_ROOT(comm, measure(pool, problem, &mesh, &coarse));
  MPI_Bcast(&coarse, sizeof coarse, MPI_BYTE, 0, comm);
  TRY(count_refined(coarse, problem->refine, &cells));
  if (spec.admit) TRY_ALL(comm, spec.admit(spec.context, coarse.shape, cells));
  TRY(check_share(spec.single_rank ? cells : cells / comm_size(comm)));
  if (!problem->mesh.file) TRY_ON_ROOT(comm, mesh_load(pool, problem, &mesh));

  const int parts = count_parts(comm, spec);
  const int early = count_early_levels(coarse, problem->refine, parts);
  const int late = problem->refine - early;
  TRY_ON_ROOT(comm, refine_by(pool, early, 0, &mesh));
  trim_heap();
  TRY(mesh_scatter(pool, comm, parts, &mesh));
  trim_heap();
  TRY_ALL(comm, check_share((GlobalId)mesh.cells << (late * shape_dimension(mesh.shape))));
  TRY_ALL(comm, refine_by(pool, late, comm_rank(comm), &mesh));
  TRY(domain_from_share(pool, comm, &mesh, cells, domain));
  trim_heap();
  return STATUS_OK;
}
