# A loop too short for a type of train that no flow uses.
nodes:
  west: {kind: boundary}
  A: {kind: switch}
  B: {kind: switch}
  east: {kind: boundary}
tracks:
  w: {from: west, to: A.toe, length: 5600}
  main: {from: A.straight, to: B.straight, length: 475}
  loop: {from: A.diverging, to: B.diverging, length: 475}
  e: {from: B.toe, to: east, length: 5600}
trains:
  reg: {length: 110, speed: 95, acceleration: 0.8, braking: 0.7}
  frt: {length: 550, speed: 95, acceleration: 0.15, braking: 0.35}
traffic:
  flows:
    east: {from: west, to: east, train: reg, trains: 4}
    west: {from: east, to: west, train: reg, trains: 4}
