topology:
  file: topology.dot
game:
  cost: "(x[i] - i)^2 + 0.1*x[i]*sum(x)"
  constraints: ["x[i]^2 <= 100"]
runtime:
  engine: inline
  pace: 30
