# Drivers from two suburbs each have three routes to town, over five links that slow down as they
# fill. No driver counts the delay that it causes others, so a route's travel time stands where a
# gradient would. In the answer, every route in use is as quick as any other from its suburb.
# The principle is Wardrop's, from "Some Theoretical Aspects of Road Traffic Research" (1952), and
# the delays have the form of the US Bureau of Public Roads. The network is made up.
title: Traffic from two suburbs
topology: network.edges
game:
  parameters:
    free_time: [10, 14, 6, 9, 22]
    capacity: [30, 40, 25, 30, 60]
    uses:   # a row for each route, with a 1 for each of its links
      hill: [[1, 0, 1, 0, 0], [1, 0, 0, 1, 0], [0, 0, 0, 0, 1]]
      lake: [[0, 1, 1, 0, 0], [0, 1, 0, 1, 0], [1, 1, 0, 0, 1]]
    demand: {hill: 60, lake: 45}
  size: 3
  lower: 0
  define:
    flow: sum(x[j] @ uses[j] for j in players)
    delay: free_time*(1 + 0.15*(flow/capacity)^4)
  gradient: uses[i] @ delay + 0.02*x[i]   # each route also has a slip road of its own
  constraints:
    - sum(x[i]) == demand[i]
