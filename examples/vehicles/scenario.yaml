# Six vehicles leave a depot to take up positions in the plane. Each is drawn to its own post on a
# circle, and to the middle of the fleet. They are driven by force, so they cannot jump there.
title: Vehicles take up positions
topology: network.dot
method: relay
game:
  parameters:
    east: 10*cos(2*pi*i/N)
    north: 10*sin(2*pi*i/N)
    pull: 0.1*i     # how much vehicle i cares to stay with the others
    mass: 800 + 100*i
  size: 2           # x[i][1] is east and x[i][2] north, in metres
  start: [[-15, -14], [-9, -14], [-3, -14], [3, -14], [9, -14], [15, -14]]
  cost: >
    (x[i][1] - east[i])^2 + (x[i][2] - north[i])^2
    + pull[i]*sum((x[i][k] - mean(x[j][k] for j in others))^2 for k in 1..2)
  dynamics:         # along each axis, the state is position and speed, and the input a force
    A: [[0, 1], [0, -0.2]]
    B: [[0], ["1/mass[i]"]]
    C: [[1, 0]]
    disturbance: [4000, 0]   # a west wind, of which the controllers know nothing
