topology:
  file: topology.dot
game:
  cost: "(x[i] - i)^2 + 0.1*x[i]*sum(x)"
method:
  name: relay
runtime:
  engine: inline
  pace: 40
