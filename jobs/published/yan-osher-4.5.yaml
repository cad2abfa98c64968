# Yan and Osher, Example 4.5: a nonconvex Riemann problem.
# H has the sign that Cheng and Wang give it; the paper prints the opposite one.
mesh: {box: [-1, 1], cells: [81]}
hamiltonian: (px^2 - 1)*(px^2 - 4)/4
initial: -2*abs(x)
end_time: 1
boundary:
  default: {value: -2}
define:  # Hopf's formula; p is the middle root of dH/dp = x/t
  r: sqrt(10/3)
  p: -r*sin(asin(max(-1, min(1, 4*x/(r^3*max(t, 1e-300)))))/3)
exact: min(-2*abs(x), x*p - t*(p^2 - 1)*(p^2 - 4)/4)
scheme: ldg
degree: 2
stabiliser: minmod
