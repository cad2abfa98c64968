# Cheng and Wang, Example 3.11: a saddle-shaped H.
mesh: {box: [-pi, pi, -pi, pi], cells: [80, 80], shape: rectangle, periodic: [x, y]}
hamiltonian: px*py
initial: sin(x) + cos(y)
end_time: 0.8
define:  # Newton's method finds the foot (a, b) of the characteristic, until t = 1
  a0: x + t*sin(y)
  b0: y - t*cos(a0)
  a1: a0 - (a0 - t*sin(b0) - x)/(1 - t^2*cos(b0)*sin(a0))
  b1: y - t*cos(a1)
  a2: a1 - (a1 - t*sin(b1) - x)/(1 - t^2*cos(b1)*sin(a1))
  b2: y - t*cos(a2)
  a3: a2 - (a2 - t*sin(b2) - x)/(1 - t^2*cos(b2)*sin(a2))
  b3: y - t*cos(a3)
  a4: a3 - (a3 - t*sin(b3) - x)/(1 - t^2*cos(b3)*sin(a3))
  b4: y - t*cos(a4)
  a5: a4 - (a4 - t*sin(b4) - x)/(1 - t^2*cos(b4)*sin(a4))
exact: sin(a5) + cos(y - t*cos(a5)) + (x - a5)*cos(a5)
scheme: roe
degree: 2
stabiliser: none
