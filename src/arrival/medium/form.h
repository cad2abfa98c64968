/* Recognises the Hamiltonians whose travel times have a closed form. */
#ifndef HJDG_ARRIVAL_MEDIUM_FORM_H
#define HJDG_ARRIVAL_MEDIUM_FORM_H

#include "expr/program.h"

typedef enum {
  FORM_ISOTROPIC, /* F |p| */
  FORM_ELLIPTIC,  /* sqrt(p.Ap) + w.p */
  FORM_GENERAL
} Form;

/* Of a program whose first two inputs are px and py, and whose first output is H. The form follows
 * from the operations, so it holds at every point of the mesh. */
Status form_of_program(const Program *program, Form *form);

#endif
