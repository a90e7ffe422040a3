# A ring with two like chutes, whose fleets must fit in either order.
format: 1
nodes:
  DI: {kind: switch}
  DO: {kind: switch}
  A: {kind: switch}
  B: {kind: switch}
tracks:
  dump1:    {from: DI.straight, to: DO.straight, length: 400, one_way: true}
  dump2:    {from: DI.diverging, to: DO.diverging, length: 400, one_way: true}
  inbound:  {from: DO.toe, to: A.toe, length: 2000, one_way: true}
  chute1:   {from: A.straight, to: B.straight, length: 400, one_way: true}
  chute2:   {from: A.diverging, to: B.diverging, length: 400, one_way: true}
  outbound: {from: B.toe, to: DI.toe, length: 2000, one_way: true}
trains:
  ore: {length: 180, speed: 25, payload: 650}
traffic:
  period: 20 h
  flows:
    e1: {from: dump1, to: chute1, trains: 40, empty: true}
    l1: {from: chute1, to: dump1, trains: 40}
    e2: {from: dump2, to: chute2, trains: 40, empty: true}
    l2: {from: chute2, to: dump2, trains: 40}
  fleets:
    c1: {flows: [e1, l1], trains: 4, loading: 10 min, tipping: 3 min}
    c2: {flows: [e2, l2], trains: 3, loading: 10 min, tipping: 3 min}
