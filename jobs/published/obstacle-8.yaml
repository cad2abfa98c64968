# Shu's obstacle problems, Example 8: Example 6 in a narrow band.
mesh: {box: [-2, 2, -2, 2], cells: [80, 80], shape: rectangle, periodic: [x, y]}
hamiltonian: max(0, 2*pi*(x*py - y*px))
initial: min(0.4, max(abs(x - 1), abs(y)) - 0.5)
end_time: 0.5
obstacle: 0.5 - max(abs(x), abs(y - 0.5))
output: {every: 0.25}
degree: 2
basis: Q
narrow_band: true
