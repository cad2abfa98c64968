# Shu's obstacle problems, Example 8: the turning circle that times the narrow band.
# The source does not give the circle or the domain; they are ours.
mesh: {box: [-2, 2, -2, 2], cells: [80, 80], shape: rectangle}
hamiltonian: 2*pi*(x*py - y*px)
initial: circle
end_time: 0.5
define:
  circle: hypot(x - cos(2*pi*t), y - sin(2*pi*t)) - 0.5
exact: circle
error_region: abs(circle) < 0.05
output: {every: 0.25}
degree: 2
basis: Q
narrow_band: true
