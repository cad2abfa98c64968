# Shu's obstacle problems, Example 7: a front that spreads past a disk.
# The domain is ours, and so is the sign of the obstacle: as printed it forbids the disk's outside.
mesh: {box: [-2, 2, -2, 2], cells: [80, 80], shape: rectangle}
hamiltonian: max(0, px + abs(py)/2)
initial: max(abs(x + 1), abs(y)) - 0.5
end_time: 2
obstacle: min(0.25, 0.5 - hypot(x - 0.2, y))
output: {every: 0.4}
degree: 2
basis: Q
