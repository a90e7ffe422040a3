# Every key of format 1, none at its default. Add keys to this file, but never change or remove
# one: it is what an earlier release wrote, and every later one must read it.
#
#                   +--- loop ---+         north       +--- a ---]
#                  /              \          |        /
#   west -- L --- A ---- main ---- B ------- X ----- T ---- b ---]
#                                            |        \
#                                          south       +--- c --- east
format: 1
name: Every key
credit: © the mine survey
schematic: true
crs: EPSG:25832
clearance: 12
clearance_width: 3.2
detectors_complete: false
signals_complete: false
running_side: left
standing_length: 0.15 km

nodes:
  west:  {kind: boundary, at: [0, 0], name: Szyb zachodni}
  L:     {kind: link, at: [200, 0]}
  A:     {kind: switch, at: [400, 0], clearance: 20, hand: left}
  B:     {kind: switch, at: [800, 0], hand: right, sprung: true}
  X:     {kind: crossing, at: [1200, 0]}
  north: {kind: boundary, at: [1300, 300]}
  south: {kind: boundary, at: [1100, -300]}
  T:     {kind: three_way, at: [1600, 0]}
  end_a: {kind: buffer, at: [2000, 40]}
  end_b: {kind: buffer, at: [2000, 0]}
  east:  {kind: boundary, at: [2000, -40]}

tracks:
  shaft: {from: west, to: L.a, length: 200, gradient: 3, name: Главный квершлаг}
  in:    {from: L.b, to: A.toe, length: 0.2 km, gradient: [[0, 0.3 %], [120, -2]]}
  main:  {from: A.straight, to: B.straight, length: 400, speed: [[0, 20], [250, none]],
          normal: forward, use: main}
  loop:  {from: A.diverging, to: B.diverging, length: 404, via: [[430, 5], [770, 5]], speed: 10,
          speed_backward: 2 m/s}
  out:   {from: B.toe, to: X.a1, length: 400}
  up:    {from: south, to: X.a2, length: 316, one_way: true}
  away:  {from: X.b2, to: north, length: 316, one_way: true}
  lead:  {from: X.b1, to: T.toe, length: 400}
  a:     {from: T.left, to: end_a, length: 402}
  b:     {from: T.straight, to: end_b, length: 400}
  c:     {from: T.right, to: east, length: 402}

signals:
  S1: {track: in, offset: 150, facing: forward, overlap: 30, name: Home}
  S2: {track: main, offset: 350, facing: forward}
  S3: {track: out, offset: 60, facing: backward, kind: block}
  S4: {track: b, offset: 50, facing: backward, kind: shunt}
detectors:
  D1: {track: in, offset: 155, name: Counter 1}
  D2: {track: main, offset: 355}
  D3: {track: main, offset: 40}
derailers:
  Wk1: {track: a, offset: 60, facing: backward, name: Siding trap}
stations:
  LP:
    name: Passing loop
    stops: {"1": {track: main, offset: 300}, 2a: {track: loop, offset: 0.3 km}}
  planned: {name: Planned halt}

level_crossings:
  LC1: {track: out, offset: 200, road: Pit Lane, kind: semi, name: Pit Lane crossing}
districts:
  west_box: {name: West box, controls: [A, LC1], movements: 120, directions: 2, posts: 1,
             c1: 0.8, c2: 1.5, c3: -0.5, c4: 0.25}

retarders:
  R1: {track: lead, offset: 300, facing: backward, speed_error: 0.1 m/s, name: Last retarder}
hump:
  rollers: {good: 1.5, bad: 4 N/kN}
  fill: [0, 50 %]
  arrival_speed: 1 m/s
  impact_speed: 1.5 m/s
  speed_error: 0.15 m/s
  resistance_error: 0.3
  distance_error: 10

substations:
  P1: {track: shaft, offset: 10, voltage: 275, resistance: 0.25 ohm/km, name: Shaft substation}
safety_sections:
  Z1: {track: out, offset: 150, length: 40, facing: backward, name: Before B}
safety:
  load_spread: 15 %
  wheel_spread: 0.02
  braking_distance: 40
  braking_margin: 0.2
  max_braking_goods: 60
  max_braking_people: 25
  man_riding: []
  sensor_price: 250
  switchgear_price: 1800
  switching_life: 200000
  level_years: 12
  hours_a_year: 4000

locomotives:
  L14: {mass: 14, voltage: 250, power: 90 kW, force: 24 kN, speed: 12.6, wheel_diameter: 680 mm,
        efficiency: 0.88, armature_drop: 0.07, saturation: 1.8, compounding: 0.1, adhesion: 0.22,
        brake_force: 20 kN, brake_delay: 1.5}
trains:
  ore: {length: 90, speed: 18, payload: 100, acceleration: 0.1, braking: 0.2, locomotive: L14,
        tare: 35000 kg, resistance: 6}
  railcar: {length: 40, speed: 80, braking: 0.8, mass: 70, rotating_mass: 1.08,
            tractive_effort: [[0, 90], [30, 90], [20 m/s, 35000 N]], davis: [1.1, 0.012, 0.00003]}

traffic:
  period: 15 h
  shifts: 1.5
  reversal: 1.5 min
  flows:
    empties: {from: west, to: end_a, trains: 20, train: ore, via: [loop], stops: {loop: 2 min},
              empty: true, any_of: [main, loop]}
    loaded:  {from: end_a, to: west, trains: 20, reverse: true, train: ore}
    men: {from: west, to: end_a, trains: 2, train: ore, service: true}
  fleets:
    haul: {flows: [empties, loaded], trains: 2, loading: 10 min, tipping: "0:04:30"}

equipment:
  radio: {like: cab_switches, signals: true, sectional_release: true, approach: 80, sighting: 4,
          setting: 20, switching: 6, release: 2, reserve: 15, block_length: 500, margin: 25,
          cost: 1.2, shared_cost: 3, hand_thrown: true, overlap_release: 1.5 min}
costs: {track_per_km: 45, switch: 1.5, signal: 0.4, detector: 0.2}
variants:
  today: {equipment: none}
  rebuilt:
    equipment: radio
    lines: line_block
    areas: {A: auto_interlocking}
    speed: 20
    nodes: {A: {clearance: 25}}
    tracks: {loop: {speed: 20, speed_backward: null}}
    signals: {S4: null}
    detectors: {D4: {track: loop, offset: 40}}
    derailers: {X9: {track: loop, offset: 30}}
    stations: {halt9: {stops: {"1": {track: loop, offset: 50}}}}
    level_crossings: {LC9: {track: shaft, offset: 20}}
    retarders: {R9: {track: loop, offset: 35}}
    substations: {P1: {offset: 20}}
    safety_sections: {Z1: {length: 45}}
    trains: {ore: {length: 120}}
    traffic: {flows: {loaded: {trains: 25}}}

stated:
  routes:
    R-1: {entry: S1, exit: S2, switches: {A: straight}, sections: [TC-main], conflicts: [R-2],
          name: Into the main road}
    R-2: {entry: D3, exit: west, facing: backward}
  sections:
    TC-main: {borders: [D2, D3], name: Main road}
