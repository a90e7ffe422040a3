# A long stop on the track where the train reverses.
nodes: {w: {kind: boundary}, A: {kind: switch}, e: {kind: buffer}, x: {kind: buffer}}
tracks:
  a: {from: w, to: A.toe, length: 500}
  P: {from: A.straight, to: e, length: 200}
  Q: {from: A.diverging, to: x, length: 200}
trains: {t: {length: 100, speed: 36}}
traffic: {flows: {f: {from: w, to: w, stops: {P: 60 min}, reverse: true, trains: 3}}}
