#include "edit/distance/zero_set.h"

#include "edit/distance/cell_arcs.h"
#include "mesh/geometry.h"
#include "parallel/agree.h"
#include "parallel/gather.h"

static int point_at(const ZeroFinder *finder, Point reference) {
  return finder->at[lround(reference.x * finder->steps)][lround(reference.y * finder->steps)];
}

static Status lay_points(Pool *pool, const Nodal *nodal, ZeroFinder **created) {
  const LatticeTables *lattice = &nodal->lattice;
  const Domain *domain = nodal->space->domain;
  const Shape shape = domain->shape;
  const int steps = REFINEMENT * lattice->order;
  ZeroFinder *finder;
  ALLOCATE(pool, finder, 1);
  *created = finder;
  *finder = (ZeroFinder){.nodal = nodal,
                         .domain = domain,
                         .steps = steps,
                         .face_points = shape == SHAPE_SEGMENT ? 1 : steps + 1};
  for (int i = 0; i <= steps + 1; i++)
    for (int j = 0; j <= steps + 1; j++) {
      const int top = shape == SHAPE_SEGMENT ? 0 : steps - (shape == SHAPE_TRIANGLE ? i : 0);
      finder->at[i][j] = i <= steps && j <= top ? finder->count++ : -1;
      if (finder->at[i][j] >= 0)
        finder->point[finder->at[i][j]] = (Point){(double)i / steps, (double)j / steps};
    }
  for (int node = 0; node < lattice->nodes; node++)
    finder->of_node[node] = point_at(finder, lattice->point[node]);
  for (int face = 0; face < domain->faces; face++)
    for (int i = 0; i < finder->face_points; i++)
      finder->on_face[face][i] =
          point_at(finder, reference_face_point(shape, face, (double)i / steps));
  ALLOCATE(pool, finder->signs, (size_t)domain->owned * domain->faces);
  return STATUS_OK;
}

Status zero_finder_create(Pool *pool, const Nodal *nodal, ZeroFinder **created) {
  const Domain *domain = nodal->space->domain;
  TRY_ALL(domain->comm, lay_points(pool, nodal, created));
  return halo_create(pool, domain, domain->faces, &(*created)->halo);
}

static Status trace_cell(Trace *trace, LocalIndex cell, uint64_t *inside) {
  const ZeroFinder *finder = trace->finder;
  const CellSide side = trace->function.select(trace->function.context, cell);
  FaceSigns *signs = finder->signs + (size_t)cell * finder->domain->faces;
  const FaceSigns whole_face = (FaceSigns)((1U << finder->face_points) - 1);
  *inside = side == CELL_INSIDE ? UINT64_MAX : 0;
  for (int face = 0; face < finder->domain->faces; face++)
    signs[face] = TRACED | (side == CELL_INSIDE ? whole_face : 0);
  if (side != CELL_MAY_BE_CUT) return STATUS_OK;
  trace->cell = cell;
  TRY(trace_cut_cell(trace));
  for (int node = 0; node < finder->nodal->lattice.nodes; node++)
    *inside |= (uint64_t)(trace->value[finder->of_node[node]] <= 0) << node;
  for (int face = 0; face < finder->domain->faces; face++)
    for (int i = 0; i < finder->face_points; i++)
      signs[face] |= (FaceSigns)((trace->value[finder->on_face[face][i]] <= 0) << i);
  return STATUS_OK;
}

static Status trace_cells(Trace *trace, CellList cells) {
  ZeroSet *set = trace->set;
  ALLOCATE(trace->pool, set->inside, cells.count);
  for (LocalIndex i = 0; i < cells.count; i++)
    TRY(trace_cell(trace, cell_list_item(cells, i), set->inside + i));
  return STATUS_OK;
}

static Status exchange_signs(ZeroFinder *finder) {
  Halo *halo = &finder->halo;
  for (LocalIndex i = 0; i < halo->shared_count; i++)
    for (int face = 0; face < halo->width; face++)
      halo->outgoing[(size_t)i * halo->width + face] =
          finder->signs[(size_t)halo->shared[i] * halo->width + face];
  TRY(halo_begin(halo));
  return halo_end(halo);
}

static FaceSigns signs_across(const ZeroFinder *finder, size_t slot) {
  const Domain *domain = finder->domain;
  const LocalIndex other = domain->neighbour[slot], ghost = other - domain->owned;
  if (other == NO_NEIGHBOUR) return 0;
  const int face = domain->neighbour_face[slot];
  return ghost < 0 ? finder->signs[(size_t)other * domain->faces + face]
                   : (FaceSigns)finder->halo.ghost[(size_t)ghost * domain->faces + face];
}

/* Adds the parts of a face that have this cell inside and the one across outside. */
static Status trace_face(Trace *trace, Side side) {
  const ZeroFinder *finder = trace->finder;
  const size_t slot = (size_t)side.cell * finder->domain->faces + side.face;
  const FaceSigns own = finder->signs[slot], other = signs_across(finder, slot);
  const int last = finder->face_points - 1;
  if (own == TRACED || !other) return STATUS_OK;
  for (int i = 0, first = 0; i <= last + 1; i++) {
    if (i <= last && own >> i & 1 && !(other >> (last - i) & 1)) continue;
    if (first < i)
      TRY(trace_add_segment(trace, face_point(finder->domain, side, (double)first / finder->steps),
                            face_point(finder->domain, side, (i - 1.0) / finder->steps)));
    first = i + 1;
  }
  return STATUS_OK;
}

static Status trace_faces(Trace *trace, CellList cells) {
  const int faces = trace->finder->domain->faces;
  for (LocalIndex i = 0; i < cells.count; i++)
    for (int face = 0; face < faces; face++)
      TRY(trace_face(trace, (Side){cell_list_item(cells, i), face}));
  for (LocalIndex i = 0; i < cells.count; i++)
    for (int face = 0; face < faces; face++)
      trace->finder->signs[(size_t)cell_list_item(cells, i) * faces + face] = 0;
  return STATUS_OK;
}

Status zero_set_trace(Pool *pool, ZeroFinder *finder, CellFunction function, CellList cells,
                      ZeroSet *set) {
  SCRATCH(scratch);
  MPI_Comm comm = finder->domain->comm;
  Trace trace = {
      .finder = finder, .function = function, .pool = pool, .scratch = &scratch, .set = set};
  *set = (ZeroSet){0};
  TRY_ALL(comm, trace_cells(&trace, cells));
  TRY(exchange_signs(finder));
  TRY_ALL(comm, trace_faces(&trace, cells));
  ItemList all;
  TRY(comm_gather_sorted(pool, comm, (ItemList){trace.count, sizeof(CurveArc), trace.arcs}, &all));
  set->count = all.count;
  set->arcs = all.items;
  return STATUS_OK;
}
