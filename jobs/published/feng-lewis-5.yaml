# Test 5 of X. Feng and T. Lewis, J. Sci. Comput. 59 (2014): diffusion that grows with phi.
# The paper's data lack the + 1 that its equation needs.
mesh: {box: [0, 1], cells: [8]}
define:
  u: x^2/2 + t^4 + 1
hamiltonian: -pxx*phi + x^2/2 + t^4 - 4*t^3 + 1
initial: u
exact: u
boundary:
  default: {value: u}
moment: 2
end_time: 1
