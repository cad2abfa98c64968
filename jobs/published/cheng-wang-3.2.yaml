# Cheng and Wang, Example 3.2: linear, with a coefficient that jumps.
mesh: {box: [0, 2*pi], cells: [80], periodic: [x]}
hamiltonian: sign(cos(x))*px
initial: sin(x)
end_time: 1
exact: -cos(max(abs(mod(x - pi/2, 2*pi) - pi) - t, 0))
scheme: roe
degree: 2
stabiliser: none
