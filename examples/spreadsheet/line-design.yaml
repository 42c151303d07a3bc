# A line-design case: ralb-pipe solve line-design.yaml
demand: 90        # parts an hour
stations: 3       # the most that may be built
max_machines: 4   # at one station
robots:
  - {name: Mill, price: 800, availability: 0.92}
  - {name: Twin mill, price: 1150, availability: 0.9}
  - {name: Drill, price: 350, availability: 0.95}
tasks:
  - {id: Face, capacities: {Mill: 120, Twin mill: 240}}
  - {id: Pocket, predecessors: [Face], capacities: {Mill: 80, Twin mill: 160}}
  - {id: Holes, predecessors: [Face], capacities: {Mill: 100, Twin mill: 200, Drill: 110}}
