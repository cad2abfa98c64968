# Cheng and Wang, Example 3.13: a nonconvex H on triangles of size 1/2^refine.
mesh: square.geo
refine: 3
hamiltonian: -cos(px + py + 1)
initial: -cos(pi*(x + y)/2)
end_time: 0.5/pi^2
define:  # Newton's method finds the foot of the characteristic, while there is no kink
  z: (x + y)/2
  f0: z
  a0: pi*sin(pi*f0) + 1
  f1: f0 - (f0 + t*sin(a0) - z)/(1 + t*pi^2*cos(pi*f0)*cos(a0))
  a1: pi*sin(pi*f1) + 1
  f2: f1 - (f1 + t*sin(a1) - z)/(1 + t*pi^2*cos(pi*f1)*cos(a1))
  a2: pi*sin(pi*f2) + 1
  f3: f2 - (f2 + t*sin(a2) - z)/(1 + t*pi^2*cos(pi*f2)*cos(a2))
  a3: pi*sin(pi*f3) + 1
  f4: f3 - (f3 + t*sin(a3) - z)/(1 + t*pi^2*cos(pi*f3)*cos(a3))
  p: pi*sin(pi*f4)
exact: -cos(pi*f4) + (z - f4)*p + t*cos(p + 1)
scheme: roe
degree: 2
stabiliser: none
