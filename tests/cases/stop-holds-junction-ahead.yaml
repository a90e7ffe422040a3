# A stop just before a junction that another flow needs.
nodes: {w: {kind: boundary}, e: {kind: boundary}, A: {kind: switch}, B: {kind: switch}}
tracks:
  a: {from: w, to: A.toe, length: 1000}
  m: {from: A.straight, to: B.straight, length: 300}
  l: {from: A.diverging, to: B.diverging, length: 300}
  b: {from: B.toe, to: e, length: 1000}
trains: {t: {length: 100, speed: 36}}
traffic:
  flows:
    f: {from: w, to: e, trains: 2, stops: {l: 600}}
    g: {from: w, to: e, trains: 2, via: [m]}
