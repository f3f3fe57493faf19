topology:
  file: topology.dot
game:
  cost: "(x[i] - i)^2 + 0.1*x[i]*sum(x)"
  dynamics:
    order: 2
method:
  name: consensus
runtime:
  engine: inline
  pace: 500
network:
  loss: 0.2
  delay: 1
