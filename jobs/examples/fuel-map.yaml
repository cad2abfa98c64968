# From a map of fuel classes and an ignition point to a map of arrival times, in minutes.
mesh: {raster: fuel-map.tif}
fields:
  rate: {raster: fuel-map.tif, table: fuel-rates.csv, no_data: 0}
hamiltonian: rate * hypot(px, py)
sources: [{at: [500700, 4201300]}]
solve: arrival
output: {grid: {like: fuel-map.tif}, front: true, every: 30}
