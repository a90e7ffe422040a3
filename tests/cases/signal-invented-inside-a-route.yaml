# A route that reaches a junction long after its signal.
nodes:
  west: {kind: boundary}
  W: {kind: switch}
  spur_end: {kind: buffer}
  X: {kind: crossing}
  east: {kind: boundary}
  north: {kind: boundary}
  south: {kind: boundary}
tracks:
  in:   {from: west, to: W.toe, length: 1000}
  spur: {from: W.diverging, to: spur_end, length: 80}
  mid:  {from: W.straight, to: X.a1, length: 1200}
  out:  {from: X.b1, to: east, length: 1000}
  n:    {from: north, to: X.a2, length: 1000}
  s:    {from: X.b2, to: south, length: 1000}
signals:
  S1: {track: in, offset: 900, facing: forward}
  S2: {track: out, offset: 100, facing: forward}
  N1: {track: n, offset: 900, facing: forward}
  N2: {track: s, offset: 100, facing: forward}
trains:
  emu: {length: 220, speed: 72, acceleration: 0.8, braking: 0.5}
traffic:
  flows:
    main:  {from: west, to: east, trains: 12}
    cross: {from: north, to: south, trains: 12}
