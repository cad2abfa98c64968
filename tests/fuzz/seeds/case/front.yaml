mesh: meshes/valley.geo
refine: 1
periodic: [[left, right]]
define: {r: &radius "hypot(x, y)", wind: 0.2}
fields:
  F: {raster: speed.asc}
  k: {regions: {rock: 0.05, default: 1}}
  d: {distance: river}
  s: {polygon: outline.csv}
hamiltonian: F*k*hypot(px, py) + wind*px
initial: min(s, d)
exact: *radius
obstacle: 0.3 - r
error_region: r > 0.1
boundary: {default: outflow, inlet: {value: x - t}}
scheme: ldg
flux: global-lf
stabiliser: minmod
end_time: 1/pi
narrow_band: 6
stop: {at: [0.5, 0.5], vanished: true}
output: {every: 0.1, probes: points.csv, arrival: true, front: true}
checkpoint: {every_seconds: 60, wall_limit: "1-02:00:00"}
