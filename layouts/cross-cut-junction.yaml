# Seweryn's mine junction: a scissors crossover and a branch to each side.
#
#                                             north
#                                            /
#   from_shaft >----W1--------W2---W5-------+------> to_field       a, c, e: empties in
#                      \    /
#                        X
#                      /    \
#   to_shaft   <----W3--------W4---W6-------+------< from_field     b, d, f: loaded out
#                                            \
#                                             south
#
# The traffic is the paper's row for 100 trains a day each way. The paper prints no lengths: these,
# and the default equipment times, are a calibration on that row alone.
format: 1
name: Cross-cut junction
clearance_width: 2      # narrow gauge: wagons clear each other where the tracks are 2 m apart

nodes:
  from_shaft: {kind: boundary, at: [0, 3]}
  to_shaft:   {kind: boundary, at: [0, 0]}
  W1:         {kind: switch, at: [60, 3]}
  W2:         {kind: switch, at: [84, 3]}
  W3:         {kind: switch, at: [60, 0]}
  W4:         {kind: switch, at: [84, 0]}
  X:          {kind: crossing, at: [72, 1.5]}
  W5:         {kind: switch, at: [112, 3]}
  W6:         {kind: switch, at: [112, 0]}
  to_field:   {kind: boundary, at: [180, 3]}
  from_field: {kind: boundary, at: [180, 0]}
  north:      {kind: boundary, at: [165, 35]}
  south:      {kind: boundary, at: [165, -32]}

tracks:
  empty_in:     {from: from_shaft, to: W1.toe, one_way: true}
  empty_main:   {from: W1.straight, to: W2.straight, one_way: true}
  empty_neck:   {from: W2.toe, to: W5.toe}          # d runs against the empties here
  empty_out:    {from: W5.straight, to: to_field, one_way: true}
  loaded_in:    {from: from_field, to: W6.straight, one_way: true}
  loaded_neck:  {from: W6.toe, to: W4.toe}          # and e against the loaded trains here
  loaded_main:  {from: W4.straight, to: W3.straight, one_way: true}
  loaded_out:   {from: W3.toe, to: to_shaft, one_way: true}
  cross_1:      {from: W1.diverging, to: X.a1}
  cross_2:      {from: X.b1, to: W4.diverging}
  cross_3:      {from: W2.diverging, to: X.b2}
  cross_4:      {from: X.a2, to: W3.diverging}
  north_branch: {from: W5.diverging, to: north, via: [[132, 7]]}
  south_branch: {from: W6.diverging, to: south, via: [[132, -4]]}

# One signal guards each way in, and one ends the route beyond each way out. Without equipment,
# trains take no notice of them.
signals:
  A: {track: empty_in, offset: 45, facing: forward}
  B: {track: loaded_in, offset: 57, facing: forward}
  D: {track: north_branch, offset: 11, facing: backward}
  F: {track: south_branch, offset: 11, facing: backward}
  XA: {track: empty_out, offset: 11, facing: forward}
  XB: {track: loaded_out, offset: 16, facing: forward}
  XC: {track: north_branch, offset: 11, facing: forward}
  XE: {track: south_branch, offset: 11, facing: forward}

trains:
  coal: {length: 100, speed: 10, payload: 100}

traffic:
  period: 15 h          # two shifts of 7.5 h
  flows:
    a: {from: from_shaft, to: to_field, trains: 40, train: coal, empty: true}
    b: {from: from_field, to: to_shaft, trains: 40, train: coal}
    c: {from: from_shaft, to: north, trains: 30, train: coal, empty: true}
    d: {from: north, to: to_shaft, trains: 30, train: coal}
    e: {from: from_shaft, to: south, trains: 30, train: coal, empty: true}
    f: {from: south, to: to_shaft, trains: 30, train: coal}

variants:
  unequipped: {equipment: none}
  equipped:   {equipment: auto_interlocking}
