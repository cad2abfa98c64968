# Test 2 of X. Feng and T. Lewis, J. Sci. Comput. 59 (2014): a cubic in pxx.
mesh: {box: [-1, 1], cells: [16]}
define:
  u: sin(x*abs(x)) - 8*cos(x/2) + x^2 + 8
  S: 2*sign(x)*cos(x^2) - 4*x^2*sin(x*abs(x)) + 2*cos(x/2) + 2
hamiltonian: -pxx^3 + pxx + S^3 - S
exact: u
boundary:
  default: {value: u}
moment: 6
steady: true
