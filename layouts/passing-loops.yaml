# A single line with two passing loops, worked in both directions.
#
#             Alder                          Birch
#   west ------A1-------A2--------------------B1-------B2---------------- east
#               \_______/                      \_______/
#
# The stretch between the loops is the longest, and opposing trains take it in turns.
format: 1
name: Single line with passing loops

nodes:
  west: {kind: boundary, at: [0, 0]}
  A1:   {kind: switch, at: [3000, 0]}
  A2:   {kind: switch, at: [3700, 0]}
  B1:   {kind: switch, at: [9700, 0]}
  B2:   {kind: switch, at: [10400, 0]}
  east: {kind: boundary, at: [14400, 0]}

tracks:
  west_line:  {from: west, to: A1.toe, gradient: 4}
  alder_main: {from: A1.straight, to: A2.straight}
  alder_loop: {from: A1.diverging, to: A2.diverging, via: [[3055, -4.5], [3645, -4.5]], speed: 40}
  # A profile: 100 km/h from the start, 60 km/h through a curve, then 100 km/h again.
  middle:     {from: A2.toe, to: B1.toe, speed: [[0, 100], [2500, 60], [3200, 100]]}
  birch_main: {from: B1.straight, to: B2.straight}
  birch_loop: {from: B1.diverging, to: B2.diverging, via: [[9755, -4.5], [10345, -4.5]], speed: 40}
  east_line:  {from: B2.toe, to: east, gradient: -2}

signals:
  # Home signals, before each loop.
  A_west: {track: west_line, offset: 2800, facing: forward}
  A_east: {track: middle, offset: 200, facing: backward}
  B_west: {track: middle, offset: 5800, facing: forward}
  B_east: {track: east_line, offset: 200, facing: backward}
  # Exit signals, at each end of each track.
  A1_main: {track: alder_main, offset: 60, facing: backward}
  A1_loop: {track: alder_loop, offset: 60, facing: backward}
  A2_main: {track: alder_main, offset: 640, facing: forward}
  A2_loop: {track: alder_loop, offset: 640, facing: forward}
  B1_main: {track: birch_main, offset: 60, facing: backward}
  B1_loop: {track: birch_loop, offset: 60, facing: backward}
  B2_main: {track: birch_main, offset: 640, facing: forward}
  B2_loop: {track: birch_loop, offset: 640, facing: forward}
  # Block signals let two trains follow each other between the loops.
  block_east: {track: middle, offset: 3000, facing: forward, kind: block}
  block_west: {track: middle, offset: 3000, facing: backward, kind: block}

trains:
  local:   {length: 80, speed: 100, acceleration: 0.7, braking: 0.7}
  freight: {length: 500, speed: 70, payload: 900, acceleration: 0.15, braking: 0.35}

# No flow names a track in the loops, so the two directions are given one each.
traffic:
  period: 18 h
  flows:
    local_east:   {from: west, to: east, trains: 30, train: local}
    local_west:   {from: east, to: west, trains: 30, train: local}
    freight_east: {from: west, to: east, trains: 10, train: freight}
    freight_west: {from: east, to: west, trains: 10, train: freight, empty: true}

variants:
  unequipped: {equipment: none}
  equipped:   {equipment: auto_interlocking, lines: line_block}
