# Yan and Osher, Example 4.8: a Riemann problem in 2D. The paper names no boundary condition.
mesh: {box: [-1, 1, -1, 1], cells: [40, 40], shape: rectangle}
hamiltonian: sin(px + py)
initial: pi*(abs(y) - abs(x))
end_time: 1
scheme: ldg
degree: 1
stabiliser: minmod
