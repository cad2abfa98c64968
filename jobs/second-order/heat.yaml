# The heat equation, periodic.
mesh: {box: [0, 2*pi, 0, 2*pi], cells: [6, 6], periodic: [x, y]}
hamiltonian: -pxx - pyy
initial: sin(x)*cos(y)
exact: exp(-2*t)*sin(x)*cos(y)
end_time: 0.5
