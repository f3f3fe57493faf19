# Every pair plays a zero-sum game on the side, so there is no potential, and costs are not quadratic.
game:
  parameters:
    answer: 5*sin(i)
  cost: >
    (1 + cos(3*i)/2)*(x[i] - answer[i])^2 + log(cosh(x[i] - answer[i]))
    + 2/sqrt(N)*x[i]*sum(sin(i*j*(i - j))*(x[j] - answer[j]) for j in others)
