topology:
  file: topology.dot
game:
  cost: "10^(2*i)*((x[i] - i)^2 + 0.1*x[i]*sum(x))"
runtime:
  pace: 20
  engine: inline
method:
  name: consensus
