# Yan and Osher, Example 4.1: linear, with a variable coefficient.
mesh: {box: [0, 2*pi], cells: [80], periodic: [x]}
hamiltonian: sin(x)*px
initial: sin(x)
end_time: 1
exact: sin(2*atan(exp(-t)*tan(x/2)))
scheme: ldg
degree: 2
stabiliser: none
