# A double-track main line with block signals, to set moving block beside them.
#
#   west_in  ----|>--------|>--------|>--------|>---- east_out    down
#   west_out ----<|--------<|--------<|--------<|---- east_in     up
#
# Blocks are 2 km long. Try `junctura compare` and `junctura moving-block service` on it.
format: 1
name: Main line

nodes:
  west_in:  {kind: boundary, at: [0, 4.5]}
  east_out: {kind: boundary, at: [10000, 4.5]}
  east_in:  {kind: boundary, at: [10000, 0]}
  west_out: {kind: boundary, at: [0, 0]}

tracks:
  down: {from: west_in, to: east_out, one_way: true}
  up:   {from: east_in, to: west_out, one_way: true}

signals:
  D2: {track: down, offset: 2000, facing: forward, kind: block}
  D4: {track: down, offset: 4000, facing: forward, kind: block}
  D6: {track: down, offset: 6000, facing: forward, kind: block}
  D8: {track: down, offset: 8000, facing: forward, kind: block}
  U2: {track: up, offset: 2000, facing: forward, kind: block}
  U4: {track: up, offset: 4000, facing: forward, kind: block}
  U6: {track: up, offset: 6000, facing: forward, kind: block}
  U8: {track: up, offset: 8000, facing: forward, kind: block}

# 30 m/s and 0.6 m/s2 give a braking distance of 750 m.
trains:
  regional: {length: 200, speed: 108, acceleration: 0.6, braking: 0.6}

traffic:
  period: 1 h
  flows:
    eastbound: {from: west_in, to: east_out, trains: 16}
    westbound: {from: east_in, to: west_out, trains: 12}

# The gap that is left when a train has braked to a stand behind another.
equipment:
  moving_block: {margin: 100}

variants:
  fixed:  {lines: line_block}
  moving: {lines: moving_block}
