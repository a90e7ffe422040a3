# A flat double-track junction, where the down branch crosses the up main line.
#
#   from_city >---------D-------------------> to_coast       down main
#                        \
#   to_city   <----U------X-----------------< from_coast     up main
#                   \      \
#                    \      `---------------> to_hills       down branch
#                     `---------------------< from_hills     up branch
#
# flyover.yaml rebuilds it. Compare the two files to see what that buys.
format: 1
name: Flat junction

nodes:
  from_city:  {kind: boundary, at: [0, 4.5]}
  to_city:    {kind: boundary, at: [0, 0]}
  D:          {kind: switch, at: [1000, 4.5]}
  U:          {kind: switch, at: [990, 0]}
  X:          {kind: crossing, at: [1055, 0]}
  to_coast:   {kind: boundary, at: [2200, 4.5]}
  from_coast: {kind: boundary, at: [2200, 0]}
  to_hills:   {kind: boundary, at: [2200, -190]}
  from_hills: {kind: boundary, at: [2200, -196]}

tracks:
  down_in:     {from: from_city, to: D.toe, one_way: true}
  down_main:   {from: D.straight, to: to_coast, one_way: true}
  down_turn:   {from: D.diverging, to: X.a2, one_way: true, speed: 60}
  down_branch: {from: X.b2, to: to_hills, via: [[1300, -20]], one_way: true, speed: 80}
  up_main:     {from: from_coast, to: X.b1, one_way: true}
  up_neck:     {from: X.a1, to: U.straight, one_way: true}
  up_branch:   {from: from_hills, to: U.diverging, via: [[1300, -26]], one_way: true, speed: 60}
  up_out:      {from: U.toe, to: to_city, one_way: true}

signals:
  S1: {track: down_in, offset: 850, facing: forward}
  S2: {track: up_main, offset: 950, facing: forward}
  S3: {track: up_branch, offset: 1000, facing: forward}
  # Beyond the junction, so that a route over it need not wait for the whole line to clear.
  S4: {track: down_main, offset: 800, facing: forward}
  S5: {track: down_branch, offset: 500, facing: forward}
  S6: {track: up_out, offset: 700, facing: forward}

trains:
  express: {length: 200, speed: 120, acceleration: 0.5, braking: 0.6}
  local:   {length: 100, speed: 100, acceleration: 0.8, braking: 0.8}

traffic:
  period: 1 h
  flows:
    coast_down: {from: from_city, to: to_coast, trains: 6, train: express}
    coast_up:   {from: from_coast, to: to_city, trains: 15, train: express}
    hills_down: {from: from_city, to: to_hills, trains: 12, train: local}
    hills_up:   {from: from_hills, to: to_city, trains: 3, train: local}
