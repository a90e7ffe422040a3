# Two junctions within one detection section.
format: 1
name: one section over two junctions
nodes:
  w: {kind: boundary}
  A: {kind: switch}
  n: {kind: boundary}
  B: {kind: switch}
  s: {kind: boundary}
  e: {kind: boundary}
tracks:
  in:  {from: w, to: A.toe, length: 500}
  an:  {from: A.diverging, to: n, length: 500}
  mid: {from: A.straight, to: B.straight, length: 400}
  sb:  {from: s, to: B.diverging, length: 500}
  out: {from: B.toe, to: e, length: 500}
signals:
  S1: {track: in, offset: 480, facing: forward}
  S2: {track: sb, offset: 480, facing: forward}
detectors:
  D1: {track: in, offset: 480}
  D2: {track: an, offset: 20}
  D3: {track: sb, offset: 480}
  D4: {track: out, offset: 20}
trains:
  t: {length: 100, speed: 15, payload: 50}
traffic:
  period: 1 h
  flows:
    p: {from: w, to: n, trains: 8}
    q: {from: s, to: e, trains: 8}
