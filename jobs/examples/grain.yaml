# Burn-back of a propellant grain with a star-shaped bore, in millimetres and seconds.
mesh: grain.geo
define:
  burn_rate: 8
fields:
  bore: {polygon: star.csv}
hamiltonian: burn_rate * sqrt(px^2 + py^2)
initial: bore
end_time: 5
stop: {vanished: true}
output:
  every: 0.25
  history_steps: 10
  front: true
