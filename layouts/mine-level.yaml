# A whole mine level: shaft-bottom loop, double-track haulage and three loading points.
#
#                                            load_north ]
#                                                      /
#     ,->-T2-- shaft_away ->- empties ->--W1----W2---W5--->---,
#  tipping, bypass                           X                 E---- east_drift ---- load_east ]
#     `-<-T1-- shaft_in ---<- loaded --<--W3----W4---W6---<---'
#                                                      \
#                                            load_south ]
#
# Trains tip their coal on the loop at the shaft, run out empty, reverse at a loading point and
# come back. The roads fall towards the shaft, as they are driven, for drainage and the loads.
format: 1
name: Mine level
clearance_width: 2      # narrow gauge

nodes:
  T1: {kind: switch, at: [0, -40]}
  T2: {kind: switch, at: [0, 43]}
  shaft_out:  {kind: link, at: [300, 3]}
  shaft_back: {kind: link, at: [300, 0]}
  W1: {kind: switch, at: [2300, 3]}
  W2: {kind: switch, at: [2324, 3]}
  W3: {kind: switch, at: [2300, 0]}
  W4: {kind: switch, at: [2324, 0]}
  X:  {kind: crossing, at: [2312, 1.5]}
  W5: {kind: switch, at: [2352, 3]}
  W6: {kind: switch, at: [2352, 0]}
  E:  {kind: switch, at: [3900, 0]}
  north_gate: {kind: link, at: [2450, 300]}
  south_gate: {kind: link, at: [2450, -250]}
  east_gate:  {kind: link, at: [4200, 0]}
  north_end:  {kind: buffer, at: [2450, 450]}
  south_end:  {kind: buffer, at: [2450, -400]}
  east_end:   {kind: buffer, at: [4350, 0]}

tracks:
  # The shaft bottom.
  shaft_in: {from: shaft_back, to: T1.toe, via: [[200, 0], [80, -40]], one_way: true, speed: 10}
  tipping:
    from: T1.straight
    to: T2.straight
    via: [[-30, -40], [-60, -28], [-72, 1.5], [-60, 31], [-30, 43]]
    one_way: true
    speed: 5
  bypass:     # for trains of men and materials, which do not tip
    from: T1.diverging
    to: T2.diverging
    via: [[-20, -35], [-44, -22], [-54, 1.5], [-44, 25], [-20, 38]]
    one_way: true
    speed: 5
  shaft_away: {from: T2.toe, to: shaft_out, via: [[80, 43], [200, 3]], one_way: true, speed: 10}
  # The main haulage road, out to the cross-cut and on to the east.
  empties:      {from: shaft_out, to: W1.toe, one_way: true, gradient: 3}
  loaded:       {from: W3.toe, to: shaft_back, one_way: true, gradient: -3}
  empties_east: {from: W5.straight, to: E.diverging, via: [[3880, 3]], one_way: true, gradient: 4}
  loaded_east:  {from: E.straight, to: W6.straight, one_way: true, gradient: -4}
  # The cross-cut junction.
  empty_main:  {from: W1.straight, to: W2.straight, one_way: true}
  empty_neck:  {from: W2.toe, to: W5.toe}
  loaded_neck: {from: W6.toe, to: W4.toe}
  loaded_main: {from: W4.straight, to: W3.straight, one_way: true}
  cross_1:     {from: W1.diverging, to: X.a1, speed: 8}
  cross_2:     {from: X.b1, to: W4.diverging, speed: 8}
  cross_3:     {from: W2.diverging, to: X.b2, speed: 8}
  cross_4:     {from: X.a2, to: W3.diverging, speed: 8}
  # Single-track drifts to the loading points.
  north_drift: {from: W5.diverging, to: north_gate, via: [[2372, 7], [2430, 35], [2450, 90]], gradient: 5}
  south_drift: {from: W6.diverging, to: south_gate, via: [[2372, -4], [2430, -32], [2450, -87]], gradient: 5}
  east_drift:  {from: E.toe, to: east_gate, gradient: 4}
  load_north:  {from: north_gate, to: north_end, speed: 5}
  load_south:  {from: south_gate, to: south_end, speed: 5}
  load_east:   {from: east_gate, to: east_end, speed: 5}

signals:
  A: {track: empties, offset: 1980, facing: forward}
  B: {track: loaded_east, offset: 1528, facing: forward}
  D: {track: north_drift, offset: 20, facing: backward}
  F: {track: south_drift, offset: 20, facing: backward}
  G: {track: empties_east, offset: 1520, facing: forward}
  H: {track: east_drift, offset: 20, facing: backward}
  T: {track: shaft_in, offset: 245, facing: forward}    # with room for a safety section beyond
  U: {track: tipping, offset: 175, facing: forward}
  V: {track: bypass, offset: 135, facing: forward}

# Two traction substations: at the shaft bottom, and at the cross-cut for the three drifts.
substations:
  shaft:     {track: shaft_away, offset: 100, voltage: 275, resistance: 0.12 ohm/km}
  cross_cut: {track: empties_east, offset: 100, voltage: 275, resistance: 0.12 ohm/km}

# A 14 t trolley locomotive, with made-up figures of the usual size. The K10 is built in.
locomotives:
  main_road:
    mass: 14
    voltage: 250
    power: 90 kW
    force: 24 kN
    speed: 12.6
    wheel_diameter: 680 mm
    brake_force: 40 kN      # wheel brakes and a magnetic rail brake

trains:
  coal: {length: 100, speed: 12, payload: 100, tare: 40, locomotive: main_road}

# A round trip is two flows: out empty from signal T before the tipping track, and back with coal.
traffic:
  period: 15 h
  flows:
    north_empty: {from: T, to: load_north, trains: 20, empty: true, stops: {tipping: 2 min, load_north: 5 min}}
    north_coal:  {from: load_north, to: T, trains: 20}
    south_empty: {from: T, to: load_south, trains: 20, empty: true, stops: {tipping: 2 min, load_south: 5 min}}
    south_coal:  {from: load_south, to: T, trains: 20}
    east_empty:  {from: T, to: load_east, trains: 25, empty: true, stops: {tipping: 2 min, load_east: 5 min}}
    east_coal:   {from: load_east, to: T, trains: 25}

equipment:
  line_block: {block_length: 400}

variants:
  unequipped: {equipment: none}
  equipped:   {equipment: auto_interlocking, lines: line_block}
