# A line whose signals have overlaps.
nodes:
  A: {kind: boundary}
  B: {kind: boundary}
  C: {kind: boundary}
  D: {kind: boundary}
tracks:
  down: {from: A, to: B, length: 20000, speed: 160, one_way: true}
  up: {from: C, to: D, length: 20000, speed: 160, one_way: true}
signals:
  D1: {track: down, offset: 2000, facing: forward, kind: block, overlap: 200}
  D2: {track: down, offset: 4000, facing: forward, kind: block, overlap: 200}
  D3: {track: down, offset: 6000, facing: forward, kind: block, overlap: 200}
  D4: {track: down, offset: 8000, facing: forward, kind: block, overlap: 200}
  D5: {track: down, offset: 10000, facing: forward, kind: block, overlap: 200}
  D6: {track: down, offset: 12000, facing: forward, kind: block, overlap: 200}
  D7: {track: down, offset: 14000, facing: forward, kind: block, overlap: 200}
  D8: {track: down, offset: 16000, facing: forward, kind: block, overlap: 200}
  D9: {track: down, offset: 18000, facing: forward, kind: block, overlap: 200}
  U1: {track: up, offset: 2000, facing: forward, kind: block, overlap: 200}
  U2: {track: up, offset: 4000, facing: forward, kind: block, overlap: 200}
  U3: {track: up, offset: 6000, facing: forward, kind: block, overlap: 200}
  U4: {track: up, offset: 8000, facing: forward, kind: block, overlap: 200}
  U5: {track: up, offset: 10000, facing: forward, kind: block, overlap: 200}
  U6: {track: up, offset: 12000, facing: forward, kind: block, overlap: 200}
  U7: {track: up, offset: 14000, facing: forward, kind: block, overlap: 200}
  U8: {track: up, offset: 16000, facing: forward, kind: block, overlap: 200}
  U9: {track: up, offset: 18000, facing: forward, kind: block, overlap: 200}
trains:
  fast: {length: 200, speed: 160, acceleration: 0.5, braking: 0.7}
  slow: {length: 600, speed: 80, acceleration: 0.2, braking: 0.35}
traffic:
  flows:
    F: {from: A, to: B, train: fast, trains: 4}
    S: {from: A, to: B, train: slow, trains: 4}
    Fu: {from: C, to: D, train: fast, trains: 12}
