notes:
  - "Line design for part A (ANC-90), from Table I of Dou et al.'s paper on MoPSO."
  - "Prices are in thousand USD, demand and capacities in parts an hour; stations is the most allowed."
  - "The arcs are assumed: they fit the paper's printed line, and its precedence figure was not at hand."
time_unit: s
stations: 5
demand: 120
max_machines: 5
robots:
  - {name: MC1, price: 860, availability: 0.92}
  - {name: MC2, price: 1140, availability: 0.9}
  - {name: MC3, price: 1420, availability: 0.88}
  - {name: MC4, price: 1700, availability: 0.86}
  - {name: MC5, price: 1010, availability: 0.9}
  - {name: MC6, price: 385, availability: 0.94}
  - {name: MC7, price: 555, availability: 0.92}
  - {name: MC8, price: 725, availability: 0.9}
  - {name: MC9, price: 895, availability: 0.88}
tasks:
  - {id: OP1, capacities: [120, 240, 360, 480, 120, null, null, null, null]}
  - {id: OP2, predecessors: [OP1], capacities: [180, 360, 540, 720, 180, null, null, null, null]}
  - {id: OP3, predecessors: [OP1], capacities: [120, 240, 360, 480, 120, 120, 240, 360, 480]}
  - {id: OP4, predecessors: [OP2], capacities: [180, 360, 540, 720, 180, null, null, null, null]}
  - {id: OP5, predecessors: [OP4], capacities: [null, null, null, null, 60, null, null, null, null]}
  - {id: OP6, predecessors: [OP5], capacities: [40, 80, 120, 160, 40, 40, 80, 120, 160]}
  - {id: OP7, predecessors: [OP2], capacities: [200, 400, 600, 800, 200, null, null, null, null]}
