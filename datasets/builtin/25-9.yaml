notes:
  - "Times and arcs are from Table 5.11 of Nilakantan's thesis (2015)."
  - "Power and price are from its Appendices 2 and 4. The counts are those of Gao et al. (2009)."
time_unit: thesis
stations: 9
robots:
  - {name: R1, power: 0.2, price: 1300000, count: 1}
  - {name: R2, power: 0.3, price: 1500000, count: 1}
  - {name: R3, power: 0.25, price: 1000000, count: 1}
  - {name: R4, power: 0.4, price: 1200000, count: 1}
  - {name: R5, power: 0.35, price: 950000, count: 1}
  - {name: R6, power: 0.4, price: 1000000, count: 1}
  - {name: R7, power: 0.25, price: 1100000, count: 1}
  - {name: R8, power: 0.3, price: 1250000, count: 1}
  - {name: R9, power: 0.3, price: 1100000, count: 1}
tasks:
  - {id: 1, times: [75, 52, 52, 33, 52, 63, 84, 43, 38]}
  - {id: 2, times: [108, 32, 34, 26, 49, 105, 28, 27, 33]}
  - {id: 3, predecessors: [1, 2], times: [135, 55, 73, 55, 58, 133, 35, 64, 67]}
  - {id: 4, predecessors: [3], times: [89, 47, 56, 69, 57, 116, 40, 87, 53]}
  - {id: 5, predecessors: [4], times: [53, 47, 48, 46, 56, 84, 34, 91, 50]}
  - {id: 6, predecessors: [5], times: [55, 62, 33, 26, 43, 56, 35, 51, 55]}
  - {id: 7, predecessors: [6], times: [30, 33, 38, 23, 30, 52, 22, 37, 37]}
  - {id: 8, predecessors: [4], times: [46, 34, 77, 37, 74, 47, 42, 31, 28]}
  - {id: 9, predecessors: [8], times: [62, 54, 36, 43, 57, 45, 25, 39, 33]}
  - {id: 10, predecessors: [6, 9], times: [52, 40, 45, 37, 74, 56, 41, 72, 51]}
  - {id: 11, predecessors: [7, 8], times: [111, 77, 65, 71, 64, 81, 57, 66, 100]}
  - {id: 12, predecessors: [7], times: [49, 34, 43, 43, 58, 107, 48, 60, 46]}
  - {id: 13, predecessors: [9, 11], times: [87, 32, 32, 45, 34, 38, 22, 40, 52]}
  - {id: 14, predecessors: [13], times: [49, 73, 46, 32, 46, 49, 42, 43, 69]}
  - {id: 15, predecessors: [12], times: [64, 90, 68, 39, 47, 121, 72, 61, 54]}
  - {id: 16, predecessors: [14], times: [85, 128, 45, 74, 44, 126, 35, 64, 60]}
  - {id: 17, predecessors: [15], times: [42, 34, 31, 35, 34, 40, 35, 30, 28]}
  - {id: 18, predecessors: [16, 17], times: [55, 47, 95, 60, 56, 55, 37, 75, 69]}
  - {id: 19, predecessors: [14], times: [56, 44, 37, 51, 33, 62, 26, 27, 31]}
  - {id: 20, predecessors: [14], times: [63, 61, 58, 45, 67, 126, 52, 44, 75]}
  - {id: 21, predecessors: [20], times: [64, 38, 32, 41, 30, 34, 22, 33, 34]}
  - {id: 22, predecessors: [15, 19, 21], times: [93, 106, 50, 36, 106, 57, 43, 84, 52]}
  - {id: 23, predecessors: [17], times: [48, 52, 45, 40, 58, 49, 58, 77, 59]}
  - {id: 24, predecessors: [21], times: [58, 47, 40, 26, 81, 109, 29, 75, 35]}
  - {id: 25, predecessors: [18, 20, 23], times: [42, 38, 39, 39, 30, 40, 39, 28, 32]}
