# Right: S1-S2 and e-w run against each other, so they conflict; `check` reports two signals that work from one
#        detector.
nodes: {w: {kind: boundary}, e: {kind: boundary}}
tracks: {t: {from: w, to: e, length: 1000}}
signals: {S1: {track: t, offset: 460, facing: forward}, S2: {track: t, offset: 540, facing: forward}}
detectors: {D: {track: t, offset: 500}}
