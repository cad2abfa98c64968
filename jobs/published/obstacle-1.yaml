# Shu's obstacle problems, Example 1: a swirl that winds up and unwinds, with no obstacle.
mesh: {box: [-1, 1, -1, 1], cells: [24, 24], shape: rectangle}
hamiltonian: if(t < 5, 1, -1)*turn*(x*py - y*px)
initial: y
end_time: 10
define:
  turn: 2*pi*max(1 - hypot(x, y), 0)
  angle: turn*min(t, 10 - t)
exact: y*cos(angle) - x*sin(angle)
output: {every: 2.5}
degree: 4
