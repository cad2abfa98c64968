# Shu's obstacle problems, Example 3: the eikonal equation over an obstacle.
mesh: {box: [-1, 1], cells: [20], periodic: [x]}
hamiltonian: abs(px)
initial: 0.5 + sin(pi*x)
end_time: 0.4
obstacle: sin(pi*x)
exact: max(sin(pi*x), 0.5 - cos(pi*max(abs(mod(x - 0.5, 2) - 1) - t, 0)))
output: {every: 0.2}
degree: 2
