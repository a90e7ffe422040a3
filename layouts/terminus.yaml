# A terminus: two approach tracks, a scissors crossover and four platforms.
#
#                                        ,--------- P1 ]
#   arrivals   >------W1-------W2------W5---------- P2 ]
#                        \   /
#                          X
#                        /   \
#   departures <------W3-------W4------W6---------- P3 ]
#                                        `--------- P4 ]
#
# Every train stops at a platform and reverses, so it passes the throat twice.
format: 1
name: Terminus

nodes:
  arrivals:   {kind: boundary, at: [0, 5]}
  departures: {kind: boundary, at: [0, 0]}
  W1: {kind: switch, at: [600, 5]}
  W2: {kind: switch, at: [690, 5]}
  W3: {kind: switch, at: [600, 0]}
  W4: {kind: switch, at: [690, 0]}
  X:  {kind: crossing, at: [645, 2.5]}
  W5: {kind: switch, at: [720, 5]}
  W6: {kind: switch, at: [720, 0]}
  B1: {kind: buffer, at: [1050, 15]}
  B2: {kind: buffer, at: [1050, 5]}
  B3: {kind: buffer, at: [1050, 0]}
  B4: {kind: buffer, at: [1050, -10]}

tracks:
  inbound:    {from: arrivals, to: W1.toe, one_way: true, speed: [[0, 80], [450, 40]]}
  outbound:   {from: W3.toe, to: departures, one_way: true, speed: [[0, 40], [150, 80]]}
  north:      {from: W1.straight, to: W2.straight, speed: 40}
  south:      {from: W3.straight, to: W4.straight, speed: 40}
  cross_1:    {from: W1.diverging, to: X.a1, speed: 40}
  cross_2:    {from: X.b1, to: W4.diverging, speed: 40}
  cross_3:    {from: W2.diverging, to: X.b2, speed: 40}
  cross_4:    {from: X.a2, to: W3.diverging, speed: 40}
  north_neck: {from: W2.toe, to: W5.toe, speed: 40}
  south_neck: {from: W4.toe, to: W6.toe, speed: 40}
  P1: {from: W5.diverging, to: B1, via: [[810, 15]], speed: 30}
  P2: {from: W5.straight, to: B2, speed: 30}
  P3: {from: W6.straight, to: B3, speed: 30}
  P4: {from: W6.diverging, to: B4, via: [[810, -10]], speed: 30}

signals:
  home: {track: inbound, offset: 500, facing: forward}
  S1: {track: P1, offset: 45, facing: backward}
  S2: {track: P2, offset: 45, facing: backward}
  S3: {track: P3, offset: 45, facing: backward}
  S4: {track: P4, offset: 45, facing: backward}

trains:
  suburban: {length: 160, speed: 80, acceleration: 0.9, braking: 0.8}

traffic:
  period: 1 h
  flows:
    # `any_of` lets a train use any of the four platforms.
    platform_1: {from: arrivals, to: departures, trains: 3, stops: {P1: 6 min}, reverse: true,
                 any_of: [P1, P2, P3, P4]}
    platform_2: {from: arrivals, to: departures, trains: 3, stops: {P2: 6 min}, reverse: true,
                 any_of: [P1, P2, P3, P4]}
    platform_3: {from: arrivals, to: departures, trains: 3, stops: {P3: 6 min}, reverse: true,
                 any_of: [P1, P2, P3, P4]}
    platform_4: {from: arrivals, to: departures, trains: 3, stops: {P4: 6 min}, reverse: true,
                 any_of: [P1, P2, P3, P4]}

variants:
  unequipped: {equipment: none}
  equipped:   {equipment: auto_interlocking}
  central:    {equipment: central}
