# Shu's obstacle problems, Example 2: transport over an obstacle.
mesh: {box: [-1, 1], cells: [40], periodic: [x]}
hamiltonian: px
initial: 0.5 + sin(pi*x)
end_time: 0.5
obstacle: sin(pi*x)
exact: max(0.5 + sin(pi*(x - t)), if(mod(x - 0.5, 2) <= t, 1, sin(pi*x)))
degree: 2
