# Shu's obstacle problems, Example 4: a square carried past a square obstacle.
mesh: {box: [-1, 1, -1, 1], cells: [40, 40], shape: rectangle, periodic: [x, y]}
hamiltonian: px
initial: square
end_time: 1
obstacle: 0.25 - max(abs(x), abs(y - 0.25))
define:
  square: max(abs(mod(x - t + 1, 2) - 0.5), abs(y)) - 0.3
  shadow: 0.25 - max(abs(mod(x - t/2 + 1, 2) - 1) - t/2, abs(y - 0.25))
exact: max(square, shadow)
error_region: abs(max(square, shadow)) < 0.05
output: {every: 0.5}
degree: 2
basis: Q
