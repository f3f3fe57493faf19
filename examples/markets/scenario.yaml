# Four firms each supply two of three markets. A market's price falls with its supply, and it can
# take only so much. A firm's plant has a limit too, and overtime costs extra.
# The model is the network Cournot game of Yi and Pavel, "An operator splitting approach for
# distributed generalized Nash equilibria computation" (2019), with overtime and other numbers.
title: A networked Cournot market
topology: network.dot
game:
  parameters:
    serves:   # column k marks the market that the firm's k-th coordinate goes to
      alder: [[1, 0], [0, 1], [0, 0]]
      birch: [[0, 0], [1, 0], [0, 1]]
      cedar: [[1, 0], [0, 0], [0, 1]]
      damson: [[0, 0], [1, 0], [0, 1]]
    top_price: [60, 48, 70]
    slope: [2, 1, 1.5]
    capacity: [20, 30, 21]
    unit_cost: {alder: 8, birch: 11, cedar: 6, damson: 14}
    shift: {alder: 18, birch: 12, cedar: 16, damson: 15}   # output past this is overtime
    plant: {alder: 25, birch: 20, cedar: 19, damson: 20}
  size: 2
  lower: 0
  define:
    supply: sum(serves[j] @ x[j] for j in players)
    price: top_price - slope*supply
    output: sum(x[i])
  payoff: dot(price, serves[i] @ x[i]) - unit_cost[i]*output - 5*max(output - shift[i], 0)
  constraints:
    - output <= plant[i]
  shared:
    - supply <= capacity
method:
  name: flood   # the method that can meet shared constraints
