# Cheng and Wang, Example 3.14: a Riemann problem in 2D. The paper names no boundary condition.
# Our moment limiter misses the viscosity solution here; `stabiliser: auto` finds it.
mesh: {box: [-1, 1, -1, 1], cells: [41, 41], shape: rectangle}
hamiltonian: sin(px + py)
initial: pi*(abs(y) - abs(x))
end_time: 1
scheme: roe
degree: 2
stabiliser: moment
