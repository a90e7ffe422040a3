# Right: f asks for B as it moves off. B is occupied for (2 x 52 s + 2 x 45 s) / 3,600 s = 0.054 of the hour,
#        and g overtakes.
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
