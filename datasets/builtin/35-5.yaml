notes:
  - "The assembly of an engine cradle, from Appendix 1 of Nilakantan's thesis (2015)."
  - "The appendix omits the arc 27 -> 28, which the benchmark has and which is added here."
  - "Power and price are from its Appendices 2 and 4. The counts are those of Gao et al. (2009)."
time_unit: thesis
stations: 5
robots:
  - {name: R1, power: 0.7, price: 1000000, count: 1}
  - {name: R2, power: 0.5, price: 1500000, count: 1}
  - {name: R3, power: 0.8, price: 800000, count: 1}
  - {name: R4, power: 0.9, price: 1200000, count: 1}
  - {name: R5, power: 0.5, price: 870000, count: 1}
tasks:
  - {id: 1, times: [142, 67, 88, 56, 84]}
  - {id: 2, predecessors: [1], times: [92, 45, 183, 56, 69]}
  - {id: 3, predecessors: [2], times: [56, 25, 36, 37, 37]}
  - {id: 4, predecessors: [3], times: [64, 61, 53, 45, 47]}
  - {id: 5, predecessors: [1], times: [62, 29, 92, 35, 95]}
  - {id: 6, predecessors: [5], times: [68, 51, 132, 83, 177]}
  - {id: 7, predecessors: [1, 6], times: [93, 90, 137, 71, 158]}
  - {id: 8, predecessors: [6], times: [59, 73, 90, 51, 116]}
  - {id: 9, predecessors: [8], times: [29, 36, 36, 51, 50]}
  - {id: 10, predecessors: [1], times: [53, 55, 37, 36, 43]}
  - {id: 11, predecessors: [4], times: [63, 40, 85, 59, 51]}
  - {id: 12, predecessors: [1], times: [42, 73, 49, 109, 49]}
  - {id: 13, predecessors: [9], times: [42, 36, 91, 64, 47]}
  - {id: 14, predecessors: [7, 10], times: [77, 46, 93, 68, 66]}
  - {id: 15, predecessors: [14], times: [37, 45, 50, 37, 83]}
  - {id: 16, predecessors: [15], times: [28, 28, 73, 47, 37]}
  - {id: 17, times: [65, 49, 41, 53, 51]}
  - {id: 18, predecessors: [7, 12], times: [93, 49, 63, 151, 101]}
  - {id: 19, predecessors: [18], times: [103, 37, 62, 54, 89]}
  - {id: 20, predecessors: [17, 19], times: [38, 55, 38, 29, 34]}
  - {id: 21, predecessors: [16, 20], times: [51, 83, 122, 67, 117]}
  - {id: 22, predecessors: [21], times: [36, 43, 57, 47, 60]}
  - {id: 23, predecessors: [22], times: [70, 87, 74, 63, 146]}
  - {id: 24, predecessors: [23], times: [42, 83, 108, 49, 49]}
  - {id: 25, predecessors: [21], times: [103, 55, 66, 54, 83]}
  - {id: 26, predecessors: [25], times: [36, 78, 64, 34, 48]}
  - {id: 27, predecessors: [24, 26], times: [44, 82, 49, 68, 46]}
  - {id: 28, predecessors: [11, 13, 27], times: [105, 36, 69, 119, 94]}
  - {id: 29, predecessors: [28], times: [58, 31, 59, 37, 60]}
  - {id: 30, predecessors: [21], times: [43, 37, 59, 53, 64]}
  - {id: 31, predecessors: [30], times: [42, 32, 51, 82, 113]}
  - {id: 32, predecessors: [21, 31], times: [40, 39, 89, 45, 91]}
  - {id: 33, predecessors: [11, 13, 27, 32], times: [32, 31, 99, 57, 46]}
  - {id: 34, predecessors: [27], times: [93, 37, 50, 53, 91]}
  - {id: 35, predecessors: [33], times: [37, 50, 72, 84, 53]}
