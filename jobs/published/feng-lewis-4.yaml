# Test 4 of X. Feng and T. Lewis, J. Sci. Comput. 59 (2014): Bellman, controls in [0, 1].
mesh: {box: [1.2, 4], cells: [16]}
define:
  L: log(x)
  u: x^2*L
  S: (4*L^2 + 12*L + 9 - 8*x^4*L^2 - 4*x^4*L) / (4*x^3*(2*L + 1))
  best: if(px > 0, max(0, min(1, pxx / (2*x^2*px))), x^2*px < pxx)
hamiltonian: -best*pxx + best^2*x^2*px + phi/x + S
exact: u
boundary:
  default: {value: u}
moment: 4
steady: true
