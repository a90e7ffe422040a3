# A flow that a one-way track bars.
nodes: {w: {kind: boundary}, n: {kind: boundary}, e: {kind: buffer}, A: {kind: switch}}
tracks:
  a: {from: w, to: A.straight, length: 1000}
  c: {from: n, to: A.diverging, length: 1000}
  b: {from: A.toe, to: e, length: 300, one_way: true}
trains: {t: {length: 100, speed: 36}}
traffic: {flows: {f: {from: w, to: n, trains: 4, reverse: true}}}
