# Where a boat of speed 1 can be by time t, in a river that flows along x and is fastest in the
# middle, without touching a pier or an island. The run ends when the boat can reach its goal.
mesh: {box: [0, 4, -1, 1], cells: [120, 60]}
define:
  current: 0.6 * (1 - y^2)
  pier: min(0.15 - abs(x - 1.4), 0.35 - y)
  island: 0.4 - hypot(x - 2.6, y - 0.35)
hamiltonian: sqrt(px^2 + py^2) + current * px
initial: hypot(x - 0.4, y + 0.5) - 0.2
obstacle: max(pier, island)
end_time: 5
stop: {at: [3.7, 0.6]}
output:
  every: 0.15
  arrival: true
  front: true
