# A single line whose last train of the hour meets the first of the next.
nodes: {w: {kind: boundary}, e: {kind: boundary}}
tracks: {t: {from: w, to: e, length: 2900}}
trains: {t: {length: 100, speed: 36}}
traffic: {flows: {f: {from: w, to: e, trains: 1}, g: {from: e, to: w, trains: 1}}}
equipment: {z: {like: central, approach: 0, sighting: 0, setting: 0, switching: 0, release: 0, reserve: 0}}
variants: {z: {equipment: z}}
