# Heat plus the determinant of the Hessian, with the source that makes u the solution.
mesh: {box: [0, 2*pi, 0, 2*pi], cells: [6, 6], periodic: [x, y]}
define:
  u: exp(-t)*sin(x)*cos(y)
  uxy: -exp(-t)*cos(x)*sin(y)
hamiltonian: -pxx - pyy - (pxx*pyy - pxy^2)/4 - u + (u^2 - uxy^2)/4
initial: u
exact: u
end_time: 0.5
