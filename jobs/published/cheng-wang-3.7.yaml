# Cheng and Wang, Example 3.7: a nonconvex Riemann problem.
mesh: {box: [-1, 1], cells: [80]}
hamiltonian: (px^2 - 1)*(px^2 - 4)/4
initial: -2*abs(x)
end_time: 1
boundary:
  default: {value: -2}
define:  # Hopf's formula; p is the middle root of dH/dp = x/t
  r: sqrt(10/3)
  p: -r*sin(asin(max(-1, min(1, 4*x/(r^3*max(t, 1e-300)))))/3)
exact: min(-2*abs(x), x*p - t*(p^2 - 1)*(p^2 - 4)/4)
scheme: roe
degree: 2
stabiliser: minmod
