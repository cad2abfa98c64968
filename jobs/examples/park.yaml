# A reach-avoid set. A cart at x with velocity y, whose acceleration is at most 1, must come nearly
# to rest at the origin. It may not touch a wall at x = 1, nor cross a bump faster than 0.4. The
# states from which it can do so within a time t are those where phi <= 0.
mesh: {box: [-2, 1.25, -1.75, 1.75], cells: [52, 56]}
define:
  wall: x - 1
  bump: min(0.125 - abs(x + 0.875), abs(y) - 0.4)
hamiltonian: abs(py) - y * px    # the largest -(y, u) . grad phi over |u| <= 1
target: hypot(x, y) - 0.15
obstacle: max(wall, bump)
end_time: 3.5
output:
  every: 0.25
  arrival: true
  front: true
  gradient: true                 # the best acceleration is -sign(py)
