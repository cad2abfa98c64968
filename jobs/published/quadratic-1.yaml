# Li, Chen and Yu, Example 1: Burgers' equation. A kink forms at t = 1/pi^2.
mesh: {box: [-1, 1], cells: [80], periodic: [x]}
hamiltonian: (px + 1)^2/2
initial: -cos(pi*x)
end_time: 0.5/pi^2
define:  # Newton's method finds the foot of the characteristic
  z: mod(x - t + 1, 2) - 1
  f0: z/(1 + t*pi^2)
  f1: f0 - (f0 + t*pi*sin(pi*f0) - z)/(1 + t*pi^2*cos(pi*f0))
  f2: f1 - (f1 + t*pi*sin(pi*f1) - z)/(1 + t*pi^2*cos(pi*f1))
  f3: f2 - (f2 + t*pi*sin(pi*f2) - z)/(1 + t*pi^2*cos(pi*f2))
  f4: f3 - (f3 + t*pi*sin(pi*f3) - z)/(1 + t*pi^2*cos(pi*f3))
  p: pi*sin(pi*f4)
exact: -cos(pi*f4) + (z - f4)*p - t*(p^2 + 1)/2
scheme: quadratic-fem
flux: global-lf
stabiliser: minmod
time_method: ssp22
