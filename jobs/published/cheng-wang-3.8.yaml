# Cheng and Wang, Example 3.8: a truncated cone in solid rotation.
mesh: {box: [-1, 1, -1, 1], cells: [80, 80], shape: rectangle, periodic: [x, y]}
hamiltonian: -y*px + x*py
initial: bump
end_time: 1
exact: bump
define:
  r: hypot(x*cos(t) + y*sin(t) - 0.4, y*cos(t) - x*sin(t) - 0.4)
  bump: max(0, min(0.2, 0.3 - r))
scheme: roe
degree: 2
stabiliser: none
