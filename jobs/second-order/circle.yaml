# A circle that shrinks by its curvature. Its radius is sqrt(0.6^2 - 2t).
mesh: {box: [-1, 1, -1, 1], cells: [12, 12]}
hamiltonian: -curvature*sqrt(px^2 + py^2)
initial: hypot(x, y) - 0.6
exact: sqrt(x^2 + y^2 + 2*t) - 0.6
error_region: x^2 + y^2 + 2*t < 0.8^2  # the level sets that never met a wall
end_time: 0.15
output:
  every: 0.05
