mesh: {raster: fuel.tif, box: [0, 1, 0, 1]}
crs: EPSG:32610
fields:
  F: {raster: fuel.tif, band: 2, sample: nearest, table: {1: 0.5, -2: 0, default: 1}, no_data: 0}
  d: {distance: roads.gpkg, layer: roads}
hamiltonian: F * hypot(px, py)
sources: [{inside: d}, {points: a.shp}]
solve: arrival
output: {grid: {like: fuel.tif, format: asc}}
