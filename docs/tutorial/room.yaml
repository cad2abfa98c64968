mesh: room.geo
hamiltonian: hypot(px, py)
initial: hypot(x - 0.5, y - 1) - 0.25
end_time: 2.6
output:
  every: 0.2
  arrival: true
  front: true
  probes: points.csv
