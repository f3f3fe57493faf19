# Six buildings each pick a demand in kWh. Straying from the wanted demand is uncomfortable, and
# the price of a kWh rises with the total. The numbers come from a table, by building name.
title: Energy demand of six buildings
topology: network.dot
game:
  parameters:
    wanted: {file: buildings.csv, column: wanted}
    discomfort: {file: buildings.csv, column: discomfort}
    base_price: 4
    slope: 0.05
  cost: discomfort[i]*(x[i] - wanted[i])^2 + (base_price + slope*sum(x))*x[i]
  lower: 0
  players:
    school: {upper: 45}   # its connection carries no more
