# A line with main signals only, which must get no further blocks.
nodes:
  A: {kind: boundary}
  B: {kind: boundary}
  C: {kind: boundary}
  D: {kind: boundary}
tracks:
  down: {from: A, to: B, length: 20000, speed: 160, one_way: true}
  up: {from: C, to: D, length: 20000, speed: 160, one_way: true}
signals:
  D1: {track: down, offset: 2000, facing: forward, kind: main}
  D2: {track: down, offset: 4000, facing: forward, kind: main}
  D3: {track: down, offset: 6000, facing: forward, kind: main}
  D4: {track: down, offset: 8000, facing: forward, kind: main}
  D5: {track: down, offset: 10000, facing: forward, kind: main}
  D6: {track: down, offset: 12000, facing: forward, kind: main}
  D7: {track: down, offset: 14000, facing: forward, kind: main}
  D8: {track: down, offset: 16000, facing: forward, kind: main}
  D9: {track: down, offset: 18000, facing: forward, kind: main}
  U1: {track: up, offset: 2000, facing: forward, kind: main}
  U2: {track: up, offset: 4000, facing: forward, kind: main}
  U3: {track: up, offset: 6000, facing: forward, kind: main}
  U4: {track: up, offset: 8000, facing: forward, kind: main}
  U5: {track: up, offset: 10000, facing: forward, kind: main}
  U6: {track: up, offset: 12000, facing: forward, kind: main}
  U7: {track: up, offset: 14000, facing: forward, kind: main}
  U8: {track: up, offset: 16000, facing: forward, kind: main}
  U9: {track: up, offset: 18000, facing: forward, kind: main}
trains:
  fast: {length: 200, speed: 160, acceleration: 0.5, braking: 0.7}
  slow: {length: 600, speed: 80, acceleration: 0.2, braking: 0.35}
traffic:
  flows:
    F: {from: A, to: B, train: fast, trains: 4}
    S: {from: A, to: B, train: slow, trains: 4}
    Fu: {from: C, to: D, train: fast, trains: 12}
