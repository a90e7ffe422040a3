# The flat junction rebuilt: the down branch climbs over the up main line.
#
# Only the changes stand here. They are laid over the base, and `null` removes.
format: 1
name: Flyover
base: flat-junction.yaml

nodes:
  X: null

tracks:
  down_turn: null
  up_neck: null
  up_main: {to: U.straight}
  down_branch:
    from: D.diverging
    via: [[1180, 20], [1400, 20], [1620, -40]]
    gradient: [[0, 0], [100, 20], [470, -20], [840, 0]]
