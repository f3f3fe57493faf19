# The paper's game, in which firm 3 keeps its cost to itself:
#   nashnet coordinator scenario.yaml --listen 5555 &
#   nashnet agent --coordinator 5555 --player 3 --cost firm-3.yaml &
#   for k in 1 2 3 4 5 6 7; do nashnet agent --coordinator 5555 & done
title: The paper's eight firms, one of them private, on a stand-in for its graph
topology: network.dot
game:
  cost: 4*i*x[i] - x[i]*(270 - sum(x))
  players:
    3: {private: true}
