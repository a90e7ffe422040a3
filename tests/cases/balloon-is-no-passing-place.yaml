# A single line into a balloon loop with room for one train.
format: 1
nodes:
  SB: {kind: switch}
  A: {kind: switch}
  in: {kind: boundary}
  out: {kind: boundary}
tracks:
  balloon: {from: SB.straight, to: SB.diverging, length: 600, one_way: true}
  single:  {from: A.toe, to: SB.toe, length: 1200}
  fulls:   {from: in, to: A.straight, length: 300, one_way: true}
  empties: {from: A.diverging, to: out, length: 300, one_way: true}
trains:
  coal: {length: 100, speed: 12, payload: 100}
traffic:
  period: 18 h
  flows:
    loaded: {from: in, to: balloon, trains: 50, stops: {balloon: 8 min}}
    empty:  {from: balloon, to: out, trains: 50, empty: true}
  fleets:
    coal: {flows: [loaded, empty], trains: 4}
