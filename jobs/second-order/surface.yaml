# A surface that moves along its normal at the speed 1 - epsilon K, where K is its mean curvature.
mesh: {box: [0, 1, 0, 1], cells: [12, 12], periodic: [x, y]}
define:
  epsilon: 0.02
  stretch: sqrt(1 + px^2 + py^2)
  K: -(pxx*(1 + py^2) - 2*pxy*px*py + pyy*(1 + px^2)) / stretch^3
hamiltonian: -(1 - epsilon*K)*stretch
initial: 1 - (cos(2*pi*x) - 1) * (cos(2*pi*y) - 1) / 4
end_time: 0.3
