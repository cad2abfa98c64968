# Yan and Osher, Example 4.2: kinks carried for 16 periods.
# The paper leaves out the factor 3 of the second cosine, without which g jumps.
mesh: {box: [-1, 1], cells: [96], periodic: [x]}
hamiltonian: px
initial: g
end_time: 32
exact: g
define:
  s: mod(x - t + 0.5, 2) - 1
  left: if(s < -1/3, 2*cos(3*pi*s^2/2) - sqrt(3), 3/2 + 3*cos(2*pi*s))
  right: if(s < 1/3, 15/2 - 3*cos(2*pi*s), (28 + 4*pi + cos(3*pi*s))/3 + 6*pi*s*(s - 1))
  g: if(s < 0, left, right) - (sqrt(3)/2 + 9/2 + 2*pi/3)*(s + 1)
scheme: ldg
degree: 2
stabiliser: none
time_method: ssp33
