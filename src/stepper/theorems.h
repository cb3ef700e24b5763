/* The texts' theorems, tested at every step: preservation, the correspondence with M, and the
 * prefix property of H. Progress is tested by the machines, which report a state that is stuck.
 * A step that breaks one unwinds with MINML_TYPE_ERROR. */
#ifndef MINML_STEPPER_THEOREMS_H
#define MINML_STEPPER_THEOREMS_H

#include "stepper/stepper.h"

/* Gives the stepper a checker, and checks the first state. */
void theorems_start(Stepper *stepper);
/* The stepper has just left `before`, and has not yet performed the step's effect. */
void theorems_step(Stepper *stepper, const State *before);
/* Frees what it has learnt about terms, which are about to move or die. */
void theorems_forget(Theorems *theorems);

/* Types a program that a reader has made, and reports any error at its place. */
void theorems_type_program(Stepper *stepper, Term *program);

#endif
