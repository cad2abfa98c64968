# Shu's obstacle problems, Example 6: the region that a turning square sweeps.
# The source names no boundary condition; the cap of 0.4 makes the start periodic.
mesh: {box: [-2, 2, -2, 2], cells: [80, 80], shape: rectangle, periodic: [x, y]}
hamiltonian: max(0, 2*pi*(x*py - y*px))
initial: min(0.4, max(abs(x - 1), abs(y)) - 0.5)
end_time: 0.75
obstacle: 0.5 - max(abs(x), abs(y - 0.5))
output: {every: 0.25}
degree: 2
basis: Q
