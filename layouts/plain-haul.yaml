# A plain 4 km haul, with the figures by which Kordakov's safety sections are checked.
#
#   loading ---------------------- 4,000 m, level ----------------------> shaft
#
# Try: junctura safety plain-haul.yaml --mismatch 0.3375 --placement paper
format: 1
name: Plain haul

nodes:
  loading: {kind: boundary, at: [0, 0]}
  shaft:   {kind: boundary, at: [4000, 0]}

tracks:
  road: {from: loading, to: shaft, one_way: true}

trains:
  ore: {length: 100, speed: 3 m/s, payload: 80, locomotive: K10}

traffic:
  period: 1 h
  flows:
    ore: {from: loading, to: shaft, trains: 12}

safety:
  braking_distance: 40
