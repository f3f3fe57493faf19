topology:
  file: topology.dot
game:
  cost: "(x[i] - i)^2 + 0.1*x[i]*sum(x)"
method:
  name: restless
runtime:
  engine: inline
  pace: 100
stop:
  rounds: 150
