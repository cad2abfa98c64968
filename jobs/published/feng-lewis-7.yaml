# Test 7 of X. Feng and T. Lewis, J. Sci. Comput. 59 (2014): Bellman in time, two controls.
# The forcing has the sign that fits the solution.
mesh: {box: [0, 2*pi], cells: [8]}
define:
  u: cos(t)*sin(x)
hamiltonian: -min(pxx, pxx/2) - max(u, u/2) + sin(t)*sin(x)
initial: u
exact: u
boundary:
  default: {value: u}
moment: 2
end_time: 3.1
