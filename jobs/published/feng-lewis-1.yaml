# Test 1 of X. Feng and T. Lewis, J. Sci. Comput. 59 (2014): Monge-Ampere.
# The concave root x - x^2/2 is not the viscosity solution.
mesh: {box: [0, 1], cells: [16]}
define:
  u: x^2/2
hamiltonian: 1 - pxx^2
exact: u
boundary:
  default: {value: u}
moment: 10
steady: true
