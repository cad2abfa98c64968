# A fire in a west wind, which spreads over mixed fuel and round a lake. Metres and minutes, at map
# coordinates.
mesh: fire.geo
define:
  wind_x: 0.5 # as shares of the rate of spread
  wind_y: 0.1
fields:
  rate: {raster: fuel.asc}
hamiltonian: rate * (sqrt(px^2 + py^2) + wind_x * px + wind_y * py)
initial: hypot(x - 500700, y - 4001300) - 200
end_time: 180
output:
  every: 15
  arrival: true
  front: true
