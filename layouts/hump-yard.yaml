# A hump with two group retarders and four classification tracks.
#
#                        R1      /----------------------] track1
#                     /--##--- B +----------------------] track2
#   crest ---##--- A +
#          master     \--##--- C +----------------------] track3
#                        R2      \----------------------] track4
#
# Gradients count rising as positive, so a fall is negative. Track 4 has settled, and is steep
# enough for a good roller to speed up.
format: 1
name: Hump yard

nodes:
  crest: {kind: boundary, at: [0, 0]}
  A:     {kind: switch, at: [90, 0]}
  B:     {kind: switch, at: [190, 5]}
  C:     {kind: switch, at: [190, -5]}
  end1:  {kind: buffer, at: [790, 10]}
  end2:  {kind: buffer, at: [840, 5]}
  end3:  {kind: buffer, at: [840, -5]}
  end4:  {kind: buffer, at: [790, -10]}

tracks:
  ramp:   {from: crest, to: A.toe, speed: 25, gradient: [[0, -45], [35, -12]]}
  north:  {from: A.straight, to: B.toe, via: [[135, 5]], speed: 25, gradient: [[0, -8], [70, -2]]}
  south:  {from: A.diverging, to: C.toe, via: [[135, -5]], speed: 25, gradient: [[0, -8], [70, -2]]}
  track1: {from: B.diverging, to: end1, via: [[235, 10]], speed: 25, gradient: -1.5}
  # The last 100 m rise, to keep wagons off the buffer.
  track2: {from: B.straight, to: end2, speed: 25, gradient: [[0, -1.5], [550, 2]]}
  track3: {from: C.straight, to: end3, speed: 25, gradient: [[0, -1.5], [250, -0.6]]}
  track4: {from: C.diverging, to: end4, via: [[235, -10]], speed: 25, gradient: [[0, -1.5], [200, -2.6]]}

# Only the last retarder on the way to a track aims the wagon.
retarders:
  master: {track: ramp, offset: 70}
  R1:     {track: north, offset: 70}
  R2:     {track: south, offset: 70, speed_error: 0.3 m/s}

hump:
  rollers: {good: 2.0, bad: 4.5}
  fill: [0, 40 %, 80 %]
  arrival_speed: 0.8 m/s
  impact_speed: 1.8 m/s
  speed_error: 0.5 m/s
  resistance_error: 0.1
  distance_error: 6
