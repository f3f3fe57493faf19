# Five mobile sensors choose places in the plane. Each is drawn to its own post on a circle, and
# to the others, with whom it must stay in radio contact.
title: Mobile sensors in the plane
topology: network.dot
game:
  parameters:
    east: 10*cos(2*pi*i/N)
    north: 10*sin(2*pi*i/N)
    pull: 0.5*i   # how much sensor i cares for contact
  size: 2         # x[i][1] is east and x[i][2] north
  cost: >
    (x[i][1] - east[i])^2 + (x[i][2] - north[i])^2
    + pull[i]*sum(sqrt(1 + sum((x[i][k] - x[j][k])^2 for k in 1..2)) for j in others)
  players:
    4: {lower: [-.inf, -4]}   # a shore keeps this one from going further south
