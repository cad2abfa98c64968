# Yan and Osher, Example 4.3: a corner that must open into a rarefaction.
mesh: {box: [0, 2*pi], cells: [81], periodic: [x]}
hamiltonian: px^2/2
initial: abs(x - pi)
end_time: 1
exact: if(abs(x - pi) < t, (x - pi)^2/(2*t), abs(x - pi) - t/2)
scheme: ldg
degree: 2
stabiliser: none
