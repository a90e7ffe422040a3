# A face whose loading time sets the capacity.
format: 1
nodes:
  shaft_end: {kind: buffer}
  S: {kind: link}
  A: {kind: switch}
  B: {kind: switch}
  F: {kind: link}
  face_end: {kind: buffer}
tracks:
  shaft: {from: shaft_end, to: S.a, length: 120}
  outer: {from: S.b, to: A.toe, length: 900}
  main:  {from: A.straight, to: B.straight, length: 160}
  loop:  {from: A.diverging, to: B.diverging, length: 160}
  inner: {from: B.toe, to: F.a, length: 900}
  face:  {from: F.b, to: face_end, length: 120}
trains:
  coal: {length: 100, speed: 12, payload: 100}
traffic:
  period: 15 h
  flows:
    empties: {from: shaft, to: face, trains: 30, empty: true}
    loaded:  {from: face, to: shaft, trains: 30}
  fleets:
    coal: {flows: [empties, loaded], trains: 2, loading: 30 min, tipping: 5 min}
