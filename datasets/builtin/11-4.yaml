notes:
  - "The worked example of Nilakantan's thesis (2015): times from Table 5.2, arcs from Table 7.1."
  - "Power and price are from its Appendices 2 and 4. The counts are those of Gao et al. (2009)."
time_unit: thesis
stations: 4
robots:
  - {name: R1, power: 0.25, price: 1100000, count: 1}
  - {name: R2, power: 0.4, price: 1200000, count: 1}
  - {name: R3, power: 0.3, price: 1250000, count: 1}
  - {name: R4, power: 0.35, price: 1300000, count: 1}
tasks:
  - {id: 1, times: [81, 37, 51, 49]}
  - {id: 2, predecessors: [1], times: [109, 101, 90, 42]}
  - {id: 3, predecessors: [1], times: [65, 80, 38, 52]}
  - {id: 4, predecessors: [1], times: [51, 41, 91, 40]}
  - {id: 5, predecessors: [1], times: [92, 36, 33, 25]}
  - {id: 6, predecessors: [2], times: [77, 65, 83, 71]}
  - {id: 7, predecessors: [3, 4, 5], times: [51, 51, 40, 49]}
  - {id: 8, predecessors: [6], times: [50, 42, 34, 44]}
  - {id: 9, predecessors: [7], times: [43, 76, 41, 33]}
  - {id: 10, predecessors: [8], times: [45, 46, 41, 77]}
  - {id: 11, predecessors: [9, 10], times: [76, 38, 83, 87]}
