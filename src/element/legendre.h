/* Orthogonal polynomials of one variable. */
#ifndef HJDG_ELEMENT_LEGENDRE_H
#define HJDG_ELEMENT_LEGENDRE_H

typedef struct {
  double value, slope;
} Sample;

/* The Jacobi polynomial of weight (1 - x)^alpha on [-1, 1], in its classical scaling. */
Sample jacobi(int degree, int alpha, double x);

/* The Legendre polynomial on [0, 1] whose square has mean 1. */
Sample legendre(int degree, double x);

#endif
