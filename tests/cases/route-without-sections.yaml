# Two opposing routes, one of them between signals with no section between.
nodes: {w: {kind: boundary}, e: {kind: boundary}}
tracks: {t: {from: w, to: e, length: 1000}}
signals: {S1: {track: t, offset: 460, facing: forward}, S2: {track: t, offset: 540, facing: forward}}
detectors: {D: {track: t, offset: 500}}
