# A coal level: 3 km of single track with two loops, three loading points, men and supplies.
#
#    ,-<- fulls -<-.             ,-L1loop-.      ,-L2loop-.      ,-- B1 -- LP1 ]
#  tippler          SB--Y-- T1 -+--L1main--+ T2 +--L2main--+ T3 J1--J2-- B2 -- LP2 ]
#    `->- empties ->'  /                                             `-- B3 -- LP3 ]
#             [ yard -'
#
# The figures are made up.
format: 1
name: "No. 3 horizon, east haulage"

nodes:
  SB: {kind: switch, name: Shaft bottom loop points}
  TI: {kind: link, name: Tippler in}
  TO: {kind: link, name: Tippler out}
  "Y": {kind: switch, name: Yard points}
  YE: {kind: buffer, name: Man station and materials yard}
  L1W: {kind: switch, name: Loop 1 outbye}
  L1E: {kind: switch, name: Loop 1 inbye}
  L2W: {kind: switch, name: Loop 2 outbye}
  L2E: {kind: switch, name: Loop 2 inbye}
  J1: {kind: switch, name: North junction}
  J2: {kind: switch, name: South junction}
  P1: {kind: link}
  P2: {kind: link}
  P3: {kind: link}
  E1: {kind: buffer}
  E2: {kind: buffer}
  E3: {kind: buffer}

tracks:
  fulls: {from: SB.straight, to: TI, length: 260, one_way: true, speed: 8, gradient: -3}
  tippler: {from: TI, to: TO, length: 130, one_way: true, speed: 5, gradient: 0}
  empties: {from: TO, to: SB.diverging, length: 260, one_way: true, speed: 8, gradient: 3}
  neck: {from: SB.toe, to: Y.straight, length: 40, speed: 8, gradient: 3}
  yard: {from: YE, to: Y.diverging, length: 200, speed: 8, gradient: 0}
  T1: {from: Y.toe, to: L1W.toe, length: 800, gradient: 3}
  L1main: {from: L1W.straight, to: L1E.straight, length: 180, gradient: 3}
  L1loop: {from: L1W.diverging, to: L1E.diverging, length: 180, speed: 8, gradient: 3}
  T2: {from: L1E.toe, to: L2W.toe, length: 1200, gradient: 5}
  L2main: {from: L2W.straight, to: L2E.straight, length: 180, gradient: 4}
  L2loop: {from: L2W.diverging, to: L2E.diverging, length: 180, speed: 8, gradient: 4}
  T3: {from: L2E.toe, to: J1.toe, length: 640, gradient: 8}
  B1: {from: J1.diverging, to: P1, length: 250, speed: 10, gradient: 4}
  LP1: {from: P1, to: E1, length: 150, speed: 5, gradient: 3}
  B: {from: J1.straight, to: J2.toe, length: 200, speed: 10, gradient: 4}
  B2: {from: J2.straight, to: P2, length: 250, speed: 10, gradient: 5}
  LP2: {from: P2, to: E2, length: 150, speed: 5, gradient: 3}
  B3: {from: J2.diverging, to: P3, length: 300, speed: 10, gradient: 6}
  LP3: {from: P3, to: E3, length: 150, speed: 5, gradient: 3}

substations:
  SS1: {track: T1, offset: 200, voltage: 275}
  SS2: {track: T3, offset: 100, voltage: 275}

locomotives:
  K14: {mass: 14, voltage: 250, power: 90, force: 24, speed: 12.6}

trains:
  coal: {length: 110, speed: 14, payload: 90, acceleration: 0.1, braking: 0.2, locomotive: K14, tare: 40}
  men: {length: 70, speed: 12, acceleration: 0.15, braking: 0.4, locomotive: K14, tare: 25}
  supply: {length: 60, speed: 10, payload: 20, acceleration: 0.15, braking: 0.3, locomotive: K14, tare: 20}

traffic:
  period: 18 h  # the working day
  flows:
    empty1: {from: tippler, to: LP1, trains: 16, train: coal, empty: true}
    coal1: {from: LP1, to: tippler, trains: 16, train: coal}
    empty2: {from: tippler, to: LP2, trains: 14, train: coal, empty: true}
    coal2: {from: LP2, to: tippler, trains: 14, train: coal}
    empty3: {from: tippler, to: LP3, trains: 10, train: coal, empty: true}
    coal3: {from: LP3, to: tippler, trains: 10, train: coal}
    men_in: {from: yard, to: B2, trains: 4, train: men, service: true}
    men_out: {from: B2, to: yard, trains: 4, train: men, service: true}
    supply_in: {from: yard, to: B3, trains: 4, train: supply, service: true}
    supply_out: {from: B3, to: yard, trains: 4, train: supply, service: true, empty: true}
  fleets:
    lp1: {flows: [empty1, coal1], trains: 2, loading: 15 min, tipping: 8 min}
    lp2: {flows: [empty2, coal2], trains: 1, loading: 15 min, tipping: 8 min}
    lp3: {flows: [empty3, coal3], trains: 1, loading: 15 min, tipping: 8 min}
