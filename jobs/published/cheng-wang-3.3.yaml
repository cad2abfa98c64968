# Cheng and Wang, Example 3.3: Burgers' equation. A kink forms at t = 1.
mesh: {box: [0, 2*pi], cells: [40], periodic: [x]}
hamiltonian: px^2/2
initial: sin(x)
end_time: 0.5
define:  # Newton's method finds the foot of the characteristic
  z: mod(x - pi/2, 2*pi) - pi
  f0: z/(1 + t)
  f1: f0 - (f0 + t*sin(f0) - z)/(1 + t*cos(f0))
  f2: f1 - (f1 + t*sin(f1) - z)/(1 + t*cos(f1))
  f3: f2 - (f2 + t*sin(f2) - z)/(1 + t*cos(f2))
  f4: f3 - (f3 + t*sin(f3) - z)/(1 + t*cos(f3))
exact: -cos(f4) + (z - f4)*sin(f4) - t*sin(f4)^2/2
scheme: roe
degree: 2
stabiliser: none
