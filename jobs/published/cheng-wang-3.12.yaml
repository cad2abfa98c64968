# Cheng and Wang, Example 3.12: optimal cost determination.
mesh: {box: [-pi, pi, -pi, pi], cells: [40, 40], shape: rectangle, periodic: [x, y]}
hamiltonian: sin(y)*px + (sin(x) + sign(py))*py - sin(y)^2/2 + cos(x) - 1
initial: 0
end_time: 1
scheme: roe
degree: 2
stabiliser: none
