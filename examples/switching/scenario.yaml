# Five firms whose links change while they talk: 150 rounds one way around a ring, then 150
# through a hub, and so on. The equilibrium, x[i] = 22 - 2i, does not depend on the links.
title: A topology that switches
topology:
  file: ring.dot
  schedule:
    - {round: 150, file: hub.dot}
  repeat_every: 300
game:
  cost: 2*i*x[i] - x[i]*(102 - sum(x))
