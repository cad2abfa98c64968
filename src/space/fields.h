/* The data that a case's formulas use by name: rasters, values by region, and distances. */
#ifndef HJDG_SPACE_FIELDS_H
#define HJDG_SPACE_FIELDS_H

#include "case/case.h"
#include "parallel/domain.h"

typedef struct Fields Fields;

/* Collective. Checks that every field has a value everywhere on the mesh. */
Status fields_create(Pool *pool, const Case *problem, const Domain *domain, Fields **fields);

/* Collective. Makes the fields known on a later mesh of the same region. */
Status fields_attach(Pool *mesh_pool, Fields *fields, const Domain *domain);

/* The fields at `count` points of the present mesh, for use on any other. In the result, point i
 * goes by the label i. */
Status fields_at_points(Pool *pool, const Fields *fields, size_t count, const Point *points,
                        const Label *regions, Fields **sampled);

/* The graph of the formulas that may use the fields. */
ExprGraph *fields_graph(const Fields *fields);

/* Field number `field` of the case, at points in cells with these labels. A rank knows a raster
 * only in its owned and ghost cells, and a hundredth of their size around them. */
void fields_evaluate(const Fields *fields, int field, size_t count, const Point *points,
                     const Label *regions, double *values);

/* What a field is made of, for those who follow its jumps and kinks. NULL if it is not that. */
const struct RasterField *fields_raster(const Fields *fields, int field);
const struct SegmentTree *fields_segments(const Fields *fields, int field);

#endif
