# The game of congestion.cpp, for a coordinator that the program joins as player a.
topology: ring.edges
game:
  cost: x[i]*sum(x)/10 - i*log(1 + x[i])
  lower: 0
  players:
    a: {private: true}
