# Two control districts with level crossings: a station, and a junction further on.
#
#                    Alder                            Birch    /--------- north
#   west ----x----A1---x---A2------------x--------------J------+
#       Mill Lane  \___x___/         Farm Road                 \----x---- east
#                 High Street                                   Quarry Road
format: 1
name: Control districts

nodes:
  west:  {kind: boundary, at: [0, 0]}
  A1:    {kind: switch, at: [1500, 0]}
  A2:    {kind: switch, at: [2200, 0]}
  J:     {kind: switch, at: [5200, 0]}
  east:  {kind: boundary, at: [6700, 0]}
  north: {kind: boundary, at: [6600, 500]}

tracks:
  west_line:  {from: west, to: A1.toe}
  alder_main: {from: A1.straight, to: A2.straight}
  alder_loop: {from: A1.diverging, to: A2.diverging, via: [[1555, -4.5], [2145, -4.5]], speed: 40}
  middle:     {from: A2.toe, to: J.toe}
  east_line:  {from: J.straight, to: east}
  branch:     {from: J.diverging, to: north, via: [[5320, 10]], speed: 60}

signals:
  A_west:  {track: west_line, offset: 1300, facing: forward}
  A_east:  {track: middle, offset: 200, facing: backward}
  A1_main: {track: alder_main, offset: 60, facing: backward}
  A1_loop: {track: alder_loop, offset: 60, facing: backward}
  A2_main: {track: alder_main, offset: 640, facing: forward}
  A2_loop: {track: alder_loop, offset: 640, facing: forward}
  J_west:  {track: middle, offset: 2800, facing: forward}
  J_east:  {track: east_line, offset: 200, facing: backward}
  J_north: {track: branch, offset: 200, facing: backward}

# Entries with the same `road` are one crossing. A semi crossing opens by itself.
level_crossings:
  mill:      {track: west_line, offset: 900, road: Mill Lane, kind: semi}
  high_main: {track: alder_main, offset: 120, road: High Street, kind: classic}
  high_loop: {track: alder_loop, offset: 120, road: High Street}
  farm:      {track: middle, offset: 1200, road: Farm Road, kind: unstaffed}
  quarry:    {track: east_line, offset: 600, road: Quarry Road, kind: classic}

# A district names any element of each of its posts, and gets the crossings nearest to them.
districts:
  Alder: {controls: [A1], c1: 0.4, c2: 0.05}
  Birch: {controls: [J], c1: 0.4, c2: 0.05}

trains:
  local: {length: 80, speed: 90, acceleration: 0.7, braking: 0.7}
  stone: {length: 400, speed: 60, payload: 800, acceleration: 0.15, braking: 0.35}

traffic:
  period: 18 h
  flows:
    local_east: {from: west, to: east, trains: 36, train: local}
    local_west: {from: east, to: west, trains: 36, train: local}
    empties:    {from: west, to: north, trains: 9, train: stone, empty: true}
    stone:      {from: north, to: west, trains: 9, train: stone}
