# Twelve cars charge overnight, from 18:00 to 10:00. Each must take a given amount before it
# leaves, and the price of an hour rises with the whole street's demand. Together they fill the
# night's valley, up to what the feeder can carry.
# The model is that of Ma, Callaway and Hiskens, "Decentralized Charging Control of Large
# Populations of Plug-in Electric Vehicles" (2013), with a feeder and with other numbers.
title: Charging cars overnight
topology: network.edges
game:
  parameters:
    T: 16
    homes: [62, 68, 66, 60, 51, 42, 34, 29, 27, 26, 28, 33, 43, 52, 55, 53]   # kW, hour by hour
    need: 10 + 2*mod(5*i, 7)     # kWh
    arrives: 1 + mod(i, 4)       # its first hour at home
    leaves: 13 + mod(i, 3)       # and its last
  size: 16
  lower: 0
  upper: 3.7
  define:
    cars: sum(x[j] for j in players)
    price: 0.1 + 0.2*((homes + cars)/70)^2
  cost: dot(price, x[i]) + 0.002*sumsq(x[i])
  constraints:
    - sum(x[i]) == need[i]
    - x[i][t] == 0 for t in 1..arrives[i] - 1
    - x[i][t] == 0 for t in leaves[i] + 1..T
  shared:
    - cars <= 24
method:
  name: flood   # the method that can meet shared constraints
