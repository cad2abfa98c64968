# Test 6 of X. Feng and T. Lewis, J. Sci. Comput. 59 (2014): a logarithm of pxx.
# The logarithm is continued by its tangent below 0, where the discrete pxx strays, and the forcing
# has the sign that fits the solution.
mesh: {box: [0, 2], cells: [8]}
define:
  u: exp((t + 1)*x)
  logarithm: if(pxx > 0, log(1 + pxx), pxx)
hamiltonian: -px*logarithm + u*((t + 1)*log((t + 1)^2*u + 1) - x)
initial: u
exact: u
boundary:
  default: {value: u}
moment: 4
end_time: 0.5
