# First arrivals from a shot at the surface, in km and s. Sediments grow faster with depth. They hold
# a body of salt, and lie on a dipping basement. The receivers record times, and get their rays.
solve: arrival
mesh: {box: [0, 12, -4, 0], cells: [240, 80]}
define:
  sediment: 1.8 - 0.6 * y
  in_salt: hypot((x - 7) / 1.6, (y + 1.3) / 0.5) < 1
  in_basement: y < -2.2 - 0.1 * x
  speed: max(sediment, 4.5 * in_salt, 6 * in_basement)
hamiltonian: speed * hypot(px, py)
sources: [{at: [0.5, 0]}]
output:
  probes: receivers.csv
  paths: receivers.csv
