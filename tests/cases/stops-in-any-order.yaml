# Two stops that are not written in the order of running.
nodes: {w: {kind: boundary}, e: {kind: boundary}, K: {kind: link}, M: {kind: link}}
tracks:
  a: {from: w, to: K.a, length: 1000}
  b: {from: K.b, to: M.a, length: 1000}
  c: {from: M.b, to: e, length: 1000}
trains: {t: {length: 100, speed: 36}}
traffic: {flows: {f: {from: w, to: e, trains: 2, stops: {b: 100, a: 100}, reverse: true}}}
