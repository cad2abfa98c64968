/* The passes of the schemes with wide records. They stay out of line, and so out of the way of roe
 * and ldg in the kernel that holds every scheme. */
#ifndef HJDG_KERNEL_SIMD_OTHER_SCHEMES_H
#define HJDG_KERNEL_SIMD_OTHER_SCHEMES_H

#include "kernel/simd/cheng_shu.h"
#include "kernel/simd/quadratic.h"
#include "kernel/simd/wall.h"

RARE void other_face(JOB, const Face *face, const FaceJumps *jumps, bool wall) {
  if (FORM(scheme) == KERNEL_QUADRATIC) {
    quadratic_face(job, face, jumps, wall);
    return;
  }
  Chord chord;
  hu_shu_face(job, face, jumps, wall, &chord);
  if (!wall) cheng_shu_face(job, face, &chord);
}

/* Beside the wall's own flux, the scheme sees phi go on smoothly. */
INLINE void other_wall(JOB, const Face *face, const Trace *inner) {
  FaceJumps jumps;
  jumps_continue(job, inner, &jumps);
  other_face(job, face, &jumps, true);
}

RARE void other_cell(JOB, const Cell *cell, Vector *rate, Maxima *maxima) {
  Gradient gradient;
  PointValues values;
  FaceRecords faces[MAX_FACES];
  gather_records(job, cell, faces, maxima);
  cell_gradient(job, cell->modes, cell->geometry, &gradient);
  const int slope_modes = FORM(scheme) == KERNEL_QUADRATIC ? 1 : SLOPE_MODES;
  const Arguments arguments = cell_arguments(job, cell, &gradient, slope_modes, &values);
  project_hamiltonian(job, arguments, rate);
  if (FORM(scheme) == KERNEL_QUADRATIC)
    quadratic_rate(faces, rate);
  else if (FORM(scheme) == KERNEL_CHENG_SHU)
    cheng_shu_rate(job, cell, faces, rate);
  else
    hu_shu_rate(job, cell, faces, rate);
  if (job->stage.measure) measure_cell(job, cell, arguments, rate, maxima);
}

#endif
