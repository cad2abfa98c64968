#include "front/arrival_transfer.h"

#include "element/bisection.h"
#include "front/arrival.h"

#include <math.h>

static int node_at(const Lagrange *lagrange, double x, double y) {
  int node = 0;
  while (lagrange->place[node][0] != x || lagrange->place[node][1] != y) node++;
  return node;
}

Status arrival_transfer_create(Pool *pool, const Basis *basis, ArrivalTransfer *transfer) {
  const Lagrange *lagrange = &transfer->lagrange;
  TRY(lagrange_create(pool, basis, &transfer->lagrange));
  transfer->width = arrival_width(basis->degree, lagrange->nodes.count);
  for (int child = 0; child < 2; child++)
    for (int node = 0; node < lagrange->nodes.count; node++) {
      const Point at = point_in_parent(basis->shape, child, lagrange->nodes.reference[node]);
      const Point place = {round(2 * at.x * lagrange->order) / 2, round(at.y * lagrange->order)};
      transfer->child_node[child][node].ends[0] = node_at(lagrange, floor(place.x), place.y);
      transfer->child_node[child][node].ends[1] = node_at(lagrange, ceil(place.x), place.y);
      lagrange_weights(lagrange, place, transfer->child_node[child][node].weight);
    }
  return STATUS_OK;
}

static double dot(int count, const double *weights, const double *values) {
  double sum = 0;
  for (int i = 0; i < count; i++) sum += weights[i] * values[i];
  return sum;
}

/* For a node between two of which the front has not reached both. It has passed the node as long
 * ago as its depth below 0 suggests. */
static double time_near_front(const ArrivalTransfer *transfer, const double *times,
                              const double *phi, double time, int child, int node) {
  const CellPoints *nodes = &transfer->lagrange.nodes;
  const int *ends = transfer->child_node[child][node].ends,
            reached = ends[isnan(times[ends[0]]) != 0];
  double values[MAX_NODES];
  for (int i = 0; i < nodes->count; i++)
    values[i] = dot(nodes->modes, nodes->basis + i * nodes->modes, phi);
  const double value = dot(nodes->count, transfer->child_node[child][node].weight, values);
  if (value > 0) return NAN;
  if (isnan(times[reached])) return time;
  return values[reached] < value ? time - (time - times[reached]) * value / values[reached]
                                 : times[reached];
}

void arrival_split(const ArrivalTransfer *transfer, const double *parent, const double *phi,
                   double time, int child, double *record) {
  const int nodes = transfer->lagrange.nodes.count;
  double earliest = INFINITY, latest = -INFINITY;
  for (int node = 0; node < nodes; node++) {
    if (parent[node] < earliest) earliest = parent[node];
    if (parent[node] > latest) latest = parent[node];
  }
  for (int node = 0; node < nodes; node++) {
    const int *ends = transfer->child_node[child][node].ends;
    const double *weight = transfer->child_node[child][node].weight;
    const double mean = (parent[ends[0]] + parent[ends[1]]) / 2,
                 smooth = dot(nodes, weight, parent);
    if (ends[0] != ends[1] && isnan(mean))
      record[node] = time_near_front(transfer, parent, phi, time, child, node);
    else
      record[node] = ends[0] != ends[1] && smooth >= earliest && smooth <= latest ? smooth : mean;
    for (int past = nodes; past < transfer->width; past += 1 + nodes) {
      record[past] = parent[past];
      record[past + 1 + node] = dot(nodes, weight, parent + past + 1);
    }
  }
}

void arrival_merge(const ArrivalTransfer *transfer, const double *const children[2],
                   double *parent) {
  const int nodes = transfer->lagrange.nodes.count;
  for (int child = 0; child < 2; child++)
    for (int node = 0; node < nodes; node++) {
      const int *ends = transfer->child_node[child][node].ends;
      for (int first = 0; first < transfer->width && ends[0] == ends[1]; first += 1 + nodes)
        parent[first + ends[0]] = children[child][first + node];
    }
  for (int past = nodes; past < transfer->width; past += 1 + nodes)
    parent[past] = children[0][past] == children[1][past] ? children[0][past] : NAN;
}

bool arrival_survives_merge(const ArrivalTransfer *transfer, const double *const children[2],
                            double part) {
  const int nodes = transfer->lagrange.nodes.count;
  double parent[MAX_NODES] = {0}, earliest = INFINITY, latest = -INFINITY;
  int unreached = 0;
  for (int child = 0; child < 2; child++)
    for (int node = 0; node < nodes; node++) {
      const int *ends = transfer->child_node[child][node].ends;
      const double time = children[child][node];
      if (ends[0] == ends[1]) parent[ends[0]] = time;
      unreached += isnan(time) != 0;
      if (time < earliest) earliest = time;
      if (time > latest) latest = time;
    }
  if (unreached > 0) return unreached == 2 * nodes;
  for (int child = 0; child < 2 && latest > earliest; child++)
    for (int node = 0; node < nodes; node++)
      if (fabs(dot(nodes, transfer->child_node[child][node].weight, parent) -
               children[child][node]) > part * (latest - earliest))
        return false;
  return true;
}
