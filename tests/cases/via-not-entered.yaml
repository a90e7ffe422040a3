# Right: The train runs wholly onto p: 1,100 m in, 60 s to reverse, 1,000 m back: 270 s.
nodes: {w: {kind: boundary}, K: {kind: link}, e: {kind: buffer}}
tracks:
  a: {from: w, to: K.a, length: 1000}
  p: {from: K.b, to: e, length: 400}
trains: {t: {length: 100, speed: 36}}
traffic: {flows: {f: {from: w, to: w, via: [p], reverse: true, trains: 2}}}
