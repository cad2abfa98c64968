/* Keeps phi at or below the equation's target, except where the obstacle is higher. */
#ifndef HJDG_EDIT_TARGET_H
#define HJDG_EDIT_TARGET_H

#include "edit/editor.h"
#include "stepper/actions.h"

typedef struct Target Target;

/* `editor` must outlive the result. */
Status target_create(Pool *pool, const Editor *editor, Target **created);
Status target_attach(Pool *mesh_pool, Target *target);

/* Collective. Lowers phi in the cells that are not frozen. */
Status target_apply(Target *target, double time);

/* Does that after each step. */
Action target_action(Target *target);

/* Must come before a narrow band moves: opens it for a step in which the target may appear outside.
 */
Action target_lookout(Target *target);

#endif
