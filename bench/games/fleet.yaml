# Cars that must each charge a given amount within 24 slots, at a price that rises with the load.
game:
  parameters:
    # 7 + 2*cos(2*pi*(t - 5)/24)
    base: [8.0, 8.414213562, 8.732050808, 8.931851653, 9.0, 8.931851653, 8.732050808,
           8.414213562, 8.0, 7.51763809, 7.0, 6.48236191, 6.0, 5.585786438, 5.267949192,
           5.068148347, 5.0, 5.068148347, 5.267949192, 5.585786438, 6.0, 6.48236191, 7.0,
           7.51763809]
    need: 14 + 5*sin(i)
    wear: 0.02 + 0.005*cos(2*i)
  size: 24
  lower: 0
  upper: 4
  cost: dot(base + mean(x[j] for j in players), x[i])/10 + wear[i]*sumsq(x[i])
  constraints:
    - sum(x[i]) == need[i]
