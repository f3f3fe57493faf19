topology:
  file: topology.dot
game:
  cost: "(x[i] - i)^2 + 0.1*x[i]*sum(x)"
runtime:
  pace: 10
  engine: inline
method:
  name: flood
