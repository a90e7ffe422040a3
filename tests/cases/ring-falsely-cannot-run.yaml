# A ring of four blocks, on which a lap passes its first block twice.
nodes: {K0: {kind: link}, K1: {kind: link}, K2: {kind: link}, K3: {kind: link}}
tracks:
  t0: {from: K0.b, to: K1.a, length: 1000, one_way: true}
  t1: {from: K1.b, to: K2.a, length: 1000, one_way: true}
  t2: {from: K2.b, to: K3.a, length: 1000, one_way: true}
  t3: {from: K3.b, to: K0.a, length: 1000, one_way: true}
signals:
  S0: {track: t0, offset: 1000, facing: forward}
  S1: {track: t1, offset: 1000, facing: forward}
  S2: {track: t2, offset: 1000, facing: forward}
  S3: {track: t3, offset: 1000, facing: forward}
trains: {t: {length: 100, speed: 36}}
traffic:
  flows: {f: {from: t0, to: t0, via: [t2], trains: 18}}
  fleets: {ring: {flows: [f], trains: 2}}
equipment: {z: {like: central, approach: 0, sighting: 0, setting: 0, switching: 0, release: 0, reserve: 0}}
variants: {z: {equipment: z}}
