# Test 8 of X. Feng and T. Lewis, J. Sci. Comput. 59 (2014): Bellman, degenerate at x = 1.
# The forcing is the one that fits the solution.
mesh: {box: [0, 3], cells: [8]}
define:
  d: abs(x - 1)
  u: d^3*exp(-t)
hamiltonian: -d*pxx + abs(px) + d^2*(d + 3)*exp(-t)
initial: u
exact: u
boundary:
  default: {value: u}
moment: 2
end_time: 1
