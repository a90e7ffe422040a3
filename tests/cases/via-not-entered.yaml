# A flow that reverses on its `via` track.
nodes: {w: {kind: boundary}, K: {kind: link}, e: {kind: buffer}}
tracks:
  a: {from: w, to: K.a, length: 1000}
  p: {from: K.b, to: e, length: 400}
trains: {t: {length: 100, speed: 36}}
traffic: {flows: {f: {from: w, to: w, via: [p], reverse: true, trains: 2}}}
