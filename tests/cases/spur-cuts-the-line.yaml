# A line with a spur too short to overtake at.
nodes:
  A: {kind: boundary}
  B: {kind: boundary}
  W1: {kind: switch}
  Z1: {kind: buffer}
tracks:
  t1: {from: A, to: W1.straight, length: 10200}
  spur1: {from: Z1, to: W1.diverging, length: 80}
  t2: {from: W1.toe, to: B, length: 9800}
signals:
  S1: {track: t1, offset: 2000, facing: forward, kind: block}
  S2: {track: t1, offset: 4000, facing: forward, kind: block}
  S3: {track: t1, offset: 6000, facing: forward, kind: block}
  S4: {track: t1, offset: 8000, facing: forward, kind: block}
  S5: {track: t1, offset: 10000, facing: forward, kind: main}
  S6: {track: t2, offset: 1800, facing: forward, kind: block}
  S7: {track: t2, offset: 3800, facing: forward, kind: block}
  S8: {track: t2, offset: 5800, facing: forward, kind: block}
  S9: {track: t2, offset: 7800, facing: forward, kind: block}
trains:
  fast: {length: 200, speed: 160, acceleration: 0.5, braking: 0.7}
  slow: {length: 600, speed: 80, acceleration: 0.2, braking: 0.35}
traffic:
  flows:
    F: {from: A, to: B, train: fast, trains: 4}
    S: {from: A, to: B, train: slow, trains: 4}
