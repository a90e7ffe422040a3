# A train that starts on a track shorter than itself, across a crossing.
nodes: {w: {kind: boundary}, n: {kind: boundary}, e: {kind: boundary}, s: {kind: boundary}, X: {kind: crossing}, K: {kind: link}}
tracks:
  a: {from: w, to: X.a1, length: 1000}
  p: {from: X.b1, to: K.a, length: 60}
  q: {from: K.b, to: e, length: 1000}
  c: {from: n, to: X.a2, length: 1000}
  d: {from: X.b2, to: s, length: 1000}
signals: {S: {track: p, offset: 55, facing: forward}}
trains: {t: {length: 100, speed: 36}}
traffic: {flows: {f: {from: p, to: e, stops: {p: 300}, trains: 2}, g: {from: n, to: s, trains: 2}}}
