notes:
  - "A manual line for a truck's muffler. Times are from Table 3 of Hu et al.'s paper on PSOSA."
  - "The arcs are assumed: they fit the paper's printed lines, and its precedence figure was not at hand."
time_unit: s
stations: 5
robots:
  - {name: R1}
tasks:
  - {id: 1, description: "Second unit: weld baffle", times: [51]}
  - {id: 2, description: "Second unit: weld plate", predecessors: [1], times: [60]}
  - {id: 3, description: "Second unit: pack glass fibre", predecessors: [2], times: [70]}
  - {id: 4, description: "Second unit: cut blank", times: [21]}
  - {id: 5, description: "Second unit: bend pipe", predecessors: [4], times: [93]}
  - {id: 6, description: "Second unit: trim", predecessors: [5], times: [34]}
  - {id: 7, description: "Second unit: weld flange", predecessors: [6], times: [45]}
  - {id: 8, description: "Second unit: weld up", predecessors: [3, 7], times: [307]}
  - {id: 9, description: "First unit: weld baffle", times: [51]}
  - {id: 10, description: "First unit: weld plate", predecessors: [9], times: [60]}
  - {id: 11, description: "First unit: pack glass fibre", predecessors: [10], times: [70]}
  - {id: 12, description: "First unit: cut blank", times: [22]}
  - {id: 13, description: "First unit: bend pipe", predecessors: [12], times: [97]}
  - {id: 14, description: "First unit: trim", predecessors: [13], times: [34]}
  - {id: 15, description: "First unit: weld flange", predecessors: [14], times: [45]}
  - {id: 16, description: "First unit: weld up", predecessors: [11, 15], times: [395]}
  - {id: 17, description: Cut blank, times: [22]}
  - {id: 18, description: Bend elbow, predecessors: [17], times: [89]}
  - {id: 19, description: Trim, predecessors: [18], times: [34]}
  - {id: 20, description: Tack front flange, predecessors: [19], times: [45]}
  - {id: 21, description: Weld front flange, predecessors: [20], times: [85]}
  - {id: 22, description: Weld front heat shield, predecessors: [21], times: [65]}
  - {id: 23, description: Weld the assembly, predecessors: [8, 16, 22], times: [238]}
