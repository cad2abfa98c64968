# Shu's obstacle problems, Example 5: a swirl around a square obstacle.
# The source does not give the square; its size and place are ours.
mesh: {box: [-1, 1, -1, 1], cells: [40, 40], shape: rectangle}
hamiltonian: turn*(x*py - y*px)
initial: y
end_time: 1
define:
  turn: 2*pi*max(1 - hypot(x, y), 0)
obstacle: 0.2 - max(abs(x), abs(y - 0.5))
output: {every: 0.25}
degree: 2
basis: Q
