# Test 3 of X. Feng and T. Lewis, J. Sci. Comput. 59 (2014): Bellman, two controls.
mesh: {box: [-1, 1], cells: [16]}
define:
  u: x*abs(x)^3
hamiltonian: min(-pxx, -2*pxx) + px - phi + if(x < 0, -12, 24)*x^2 - 4*abs(x)^3 + u
exact: u
boundary:
  default: {value: u}
moment: 4
steady: true
