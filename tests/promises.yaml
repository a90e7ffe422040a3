# What released versions have offered. Add to it; never change or remove.

# The arguments: `.` marks one that is given by keyword only, and `=` one that may be left out.
functions:
  load: path .encoding= .bbox= .railway= .layers= .drawing_units= .snap= .include= .symbols=
  from_graph: graph
  example: name=
  write_layout: layout path .format=
  layout_schema: ""
  check: layout
  verify: layout .table= .variant= .alternatives= .flank= .shunting= .encoding=
  find_routes: layout .variant= .alternatives= .flank= .shunting=
  find_conflicts: layout .of= .variant= .alternatives= .flank= .shunting=
  assess_capacity: layout .variant= .speed= .interval= .limit= .explain= .area=
    .timetable= .date= .encoding=
  compare: layout *others .variants= .speed= .interval= .limit= .explain= .area=
  simulate: layout .variant= .speed= .arrivals= .periods= .warm_up= .seed= .fleet= .timetable=
    .encoding= .date= .punctual=
    .log= .graph= .replications= .jobs= .scheduler= .executor= .progress=
  compress_timetable: layout timetable .variant= .speed= .period= .limit= .encoding=
    .date= .origin= .destination=
  sweep: layout .speed= .demand= .payload= .train_length= .variants= .limit= .simulate= .fleet=
    .replications= .arrivals= .periods= .seed= .jobs= .scheduler= .executor= .progress=
  plan: layout .demand= .limit= .variant= .speed= .equipment=
  running_time: layout .flow= .variant= .speed=
  size_fleet: layout .demand= .variant= .availability= .compare= .progress=
  improve: layout .variant= .limit= .equipment= .jobs= .scheduler= .executor= .progress=
  place_signals: layout .demand= .limit= .variant= .braking_distance= .replace=
  plan_safety: layout .flow= .interval= .throughput= .mismatch= .braking_distance= .placement=
    .blocking= .variant=
  assess_hump: layout= .distance= .resistance= .fall= .fill= .arrival_speed= .impact_speed=
    .speed_error= .resistance_error= .distance_error= .variant= .wagons= .seed=
  assess_moving_block_service: layout= .fitted_share= .moving_rate= .fixed_rate= .arrival_rate=
    .decision_rate= .fault_rate= .recovery_rate= .lasting_share= .after_fault= .speed= .braking=
    .train_length= .margin= .reaction_time= .time= .variant= .line=
  assess_moving_block_safety: layout= .failure_rate .fail_safe_share .repair_rate
    .critical_repair_rate .arrival_rate= .service_rate= .resume_share= .time= .variant= .line=
  solve_chain: path .time=
  assess_workload: layout= .base= .directions= .posts= .c1= .c2= .c3= .c4= .crossing= .variant=
    .working_day= .station_length= .lowering_time= .raising_time= .reaction_time=
  draw: layout path .schematic= .variant= .utilisation= .route= .flow= .area= .figure= .format=
  write_report: layout path .schematic= .format=

classes:
  Layout: [name, graph, variant_names, findings, assumptions, changed, movement_graph]
  InputError: [findings]

without_verbose: [report, draw, convert, schema]  # Every other command has --verbose and -v.
options:
  example: --format --output -o
  check: --bbox --drawing-units --encoding --format --layers --output --railway --snap -o --include --symbols
  routes: --alternatives --bbox --drawing-units --encoding --flank --format --layers --output
    --railway --shunting --snap --variant -o --include --symbols
  conflicts: --alternatives --bbox --drawing-units --encoding --flank --format --layers --of
    --output --plot --railway --shunting --snap --variant -o --include --symbols
  capacity: --date --timetable
    --area --bbox --drawing-units --encoding --explain --format --interval --layers --limit
    --output --plot --railway --snap --speed --variant -o --include --symbols
  compare: --area --bbox --drawing-units --encoding --explain --format --interval --layers --limit
    --output --plot --railway --snap --speed --variant -o --include --symbols
  report: --bbox --drawing-units --encoding --format --layers --output --railway --schematic --snap
    -o --include --symbols
  draw: --area --bbox --drawing-units --encoding --figure --flow --format --layers --output --railway
    --route --schematic --snap --utilisation --variant -o --include --symbols
  simulate: --date --punctual
    --arrivals --bbox --drawing-units --encoding --fleet --format --jobs --layers --log
    --output --periods --plot --railway --replications --scheduler --seed --snap --speed --timetable
    --variant --warm-up -o --include --symbols
  timetable: --date --from --to
    --bbox --drawing-units --encoding --format --layers --limit --output --period --plot
    --railway --snap --speed --variant -o --include --symbols
  sweep: --arrivals --bbox --demand --drawing-units --encoding --fleet --format --jobs --layers
    --limit --output --payload --periods --plot --railway --replications --scheduler --seed
    --simulate --snap --speed --train-length --variant -o --include --symbols
  plan: --bbox --demand --drawing-units --encoding --equipment --format --layers --limit --output
    --plot --railway --snap --speed --variant --write -o --include --symbols
  improve: --bbox --drawing-units --encoding --equipment --format --jobs --layers --limit --output
    --plot --railway --scheduler --snap --variant --write -o --include --symbols
  running-time: --bbox --drawing-units --encoding --flow --format --layers --output --plot --railway
    --snap --speed --variant -o --include --symbols
  fleet: --availability --bbox --compare --demand --drawing-units --encoding --format --layers
    --output --plot --railway --snap --variant -o --include --symbols
  place-signals: --bbox --braking-distance --demand --drawing-units --encoding --format --layers
    --limit --output --railway --replace --snap --variant --write -o --include --symbols
  safety: --bbox --blocking --braking-distance --drawing-units --encoding --flow --format --interval
    --layers --mismatch --output --placement --plot --railway --snap --throughput --variant --write
    -o --include --symbols
  verify: --alternatives --bbox --drawing-units --encoding --flank --format --layers --output
    --railway --shunting --snap --table --variant -o --include --symbols
  convert: --bbox --drawing-units --encoding --format --layers --output --railway --snap -o
    --include --symbols
  schema: --format --output -o
  hump: --arrival-speed --bbox --distance --distance-error --drawing-units --encoding --fall --fill
    --format --impact-speed --layers --output --plot --railway --resistance --resistance-error
    --seed --snap --speed-error --variant --wagons -o --include --symbols
  workload: --base --bbox --c1 --c2 --c3 --c4 --crossing --directions --drawing-units --encoding
    --format --layers --lowering-time --output --plot --posts --railway --raising-time
    --reaction-time --snap --station-length --variant --working-day -o --include --symbols
  moving-block service: --after-fault --arrival-rate --bbox --braking --decision-rate --include --symbols
    --drawing-units --encoding --fault-rate --fitted-share --fixed-rate --format --lasting-share
    --layers --line --margin --moving-rate --output --plot --railway --reaction-time --recovery-rate
    --snap --speed --time --train-length --variant -o
  moving-block safety: --arrival-rate --bbox --critical-repair-rate --drawing-units --encoding
    --fail-safe-share --failure-rate --format --layers --line --output --plot --railway
    --repair-rate --resume-share --service-rate --snap --time --variant -o --include --symbols
  moving-block chain: --format --output --plot --time -o

# Under these keys stand the user's own names, or assumptions.
closed: [switches, flank_switches, overlap_switches, assumptions]
assumption: [code, message, elements]

json:
  example:
    [name, {examples: [name, summary]}, assumptions]
  check slip.yaml:
    [name, passed, {counts: [switches, crossings, signals, detectors, sections, tracks, stations]},
     {findings: [level, code, element, message, fix, file, line]}, assumptions]
  routes flat-junction.yaml --flank:
    [name, variant, {routes: [id, entry, exit, length_m, tracks, switches, sections, kind, name,
     overlap_sections, overlap_switches, flank_switches, flank_signals, unprotected, assumed]},
     assumptions]
  conflicts cross-cut-junction.yaml:
    [name, variant, of, ids, {counts: [following, diverging, merging, crossing, opposing]},
     {conflicts: [a, b, kind, shared]}, assumptions]
  capacity cross-cut-junction.yaml --explain:
    [name, variant, period_s, limit, assumed_traffic, bottleneck, layout_trains, layout_tonnes,
     layout_capacity_method, layout_capacity_checked, pairwise_capacity_trains,
     pairwise_capacity_tonnes, limiting_area,
     layout_capacity_trains, layout_capacity_tonnes, {areas: [id, name, kind, equipment, trains, tonnes,
     critical_trains, occupied_s, mean_interval_s, reserve_s, occupancy, utilisation,
     capacity_trains, capacity_tonnes, busiest_section_occupancy, random_order_occupancy,
     random_order_occupancy_margin, random_order_utilisation, random_order_utilisation_margin,
     best_order_occupancy, best_order_bound, {best_order: [movements, trains, duration_s, in_turn]},
     approach_m, hand_thrown, nodes, tracks]}, {working: [area, area_name,
     {blocking_times: [movement, trains, section, start_s,
     finish_s]}, {pairs: [first, second, successions, interval_s, section, occupied_s]},
     pairs_left_out, beyond]}, assumptions]
  compare cross-cut-junction.yaml:
    [name, limit, {variants: [name, utilisation, trains, tonnes, capacity_trains, capacity_tonnes,
     bottleneck, random_order_utilisation, layout_trains, layout_tonnes, layout_capacity_trains,
     layout_capacity_method, layout_capacity_checked, pairwise_capacity_trains,
     pairwise_capacity_tonnes, limiting_area,
     layout_capacity_tonnes, period_s, assumed_traffic, {areas: [id, name, kind, equipment, trains,
     tonnes, critical_trains, occupied_s, mean_interval_s, reserve_s, occupancy, utilisation,
     capacity_trains, capacity_tonnes, busiest_section_occupancy, random_order_occupancy,
     random_order_occupancy_margin, random_order_utilisation, random_order_utilisation_margin,
     best_order_occupancy, best_order_bound, {best_order: [movements, trains, duration_s, in_turn]},
     approach_m, hand_thrown, nodes, tracks]}, working]}, gain, layout_gain, assumptions]
  verify flat-junction.yaml --table routes.csv:
    [name, variant, passed, stated, matched, {missing: [id, reason, entry, exit, name]},
     {extra: [id, reason, entry, exit, name]}, remarks, {sections: [stated, matched, missing,
     extra]}, {conflicts: [stated, matched, missing, extra]}, assumptions]
  timetable cross-cut-junction.yaml times.csv:
    [name, variant, period_s, limit, trains, {areas: [id, name, kind, trains, occupied_s, occupancy,
     utilisation, conflict_count, {peak: [from_s, trains, share]}]},
     {conflicts: [time_s, first, second, area, section, overlap_s]},
     {flows: [id, line, trains, tracks]}, section,
     assumptions]
  simulate cross-cut-junction.yaml --periods 2:
    [name, variant, arrivals, seed, replications, period_s, periods, warm_up_s, assumed_traffic,
     fleet_flows, fleets, deadlock, blockage, completed_trains, completed_tonnes, planned_trains,
     trains_per_period, trains_per_period_margin, tonnes_per_period, tonnes_per_period_margin,
     mean_wait_s, mean_wait_margin_s, p95_wait_s, p95_wait_margin_s, waiting_trains,
     {flows: [completed_trains, completed_tonnes, planned_trains, trains_per_period,
     trains_per_period_margin, tonnes_per_period, tonnes_per_period_margin, mean_wait_s,
     mean_wait_margin_s, p95_wait_s, p95_wait_margin_s, id, mean_journey_s,
     mean_journey_margin_s]}, {signals: [id, trains, held_trains,
     mean_wait_s, mean_wait_margin_s, p95_wait_s, p95_wait_margin_s, mean_queue, mean_queue_margin,
     max_queue]}, {sections: [id, area, area_name, occupancy, occupancy_margin]}, events, time_distance,
     punctuality, delays,
     assumptions]
  sweep cross-cut-junction.yaml --speed 5,10:
    [name, limit, period_s, replications, {points: [variant, speed_km_h, demand, payload_t,
     train_length_m, utilisation, bottleneck, bottleneck_name,
     trains, layout_tonnes, most_demand, capacity_trains,
     layout_capacity_tonnes, reached_speed_km_h, problem]}, {knees: [variant, train_length_m,
     speed_km_h, payload_t]}, assumptions]
  sweep cross-cut-junction.yaml --simulate --periods 1:
    [name, limit, period_s, replications, {points: [variant, speed_km_h, demand, payload_t,
     train_length_m, utilisation, bottleneck, bottleneck_name,
     trains, layout_tonnes, most_demand, capacity_trains,
     layout_capacity_tonnes, reached_speed_km_h, problem, fleet, enough_fleet,
     {simulation: [trains_per_period,
     trains_per_period_margin, tonnes_per_period, tonnes_per_period_margin, mean_wait_s,
     mean_wait_margin_s, p95_wait_s, p95_wait_margin_s, deadlock]}]}, knees, assumptions]
  improve cross-cut-junction.yaml --variant unequipped:
    [name, variant, period_s, limit, capacity_trains, capacity_tonnes, bottleneck, limiting_area,
     limiting_area_name, margin, worthwhile, screened, simulated, {options: [kind, track, offset_m, description, cost, gain,
     variant, capacity_trains, capacity_tonnes, checked, limiting_area, limiting_area_name]}, assumptions]
  plan cross-cut-junction.yaml --demand 9:
    [name, variant, feasible, checked, overload,
     cost, shared_cost, proven_cheapest, demand, layout_tonnes, period_s,
     limit, {areas: [id, name, kind, equipment, cost, utilisation, bare_utilisation]}, {shortfalls: [area,
     kind, equipment, utilisation, most_demand, {pairs: [a, b, utilisation]}]}, {levers: [lever,
     would_do, utilisation, speed_km_h, payload_t, train_length_m, limited_by, overload]},
     {ladder: [area, kind,
     equipment, cost, shared_cost, from_demand, to_demand, others_planned]}, assumptions]
  running-time cross-cut-junction.yaml --flow a --variant unequipped:
    [name, variant, flow, running_time_s, energy_kwh, tracks,
     {stops: [place, reason, at_m, arrival_s, dwell_s]}, {profile: [at_m, time_s, speed_km_h]},
     {flows: [flow, running_time_s, standing_s, distance_m, top_speed_km_h, energy_kwh, tracks,
     {stops: [place, reason, at_m, arrival_s, dwell_s]}, {profile: [at_m, time_s, speed_km_h]},
     {limits: [from_m, to_m, speed_km_h]}, {gradients: [from_m, to_m, gradient_permille]}]},
     assumptions]
  fleet coal-level.yaml --demand 0.5:
    [name, feasible, locomotives, spares, availability, proven_fewest, pooled_locomotives, variant,
     demand, period_s,
     planned_tonnes, tonnes, tonnes_at_mix, short_flows, limiting_area, limiting_area_name,
     blockage, {rounds: [cycle_s,
     running_s, loading_s, tipping_s, stops_s, switching_s, waiting_s, id, locomotives,
     planned_trains, trains, planned_tonnes, tonnes, tonnes_per_locomotive]}, {curves: [variant,
     locomotives, locomotives_saved, planned_tonnes, period_s, {points: [locomotives, split, tonnes,
     tonnes_at_mix]}]}, assumptions]
  place-signals passing-loops.yaml --replace:
    [name, feasible, checked, overload, variant, written_variant,
     demand, limit, signals_before, detectors_before, signals_kept,
     detectors_kept, {signals: [id, kind, track, offset_m, facing, area, setback_m]},
     {detectors: [id, track, offset_m, purpose]}, unsignalled, {areas: [id, name, kind, utilisation]},
     assumptions]
  safety mine-level.yaml:
    [name, feasible, problems, {warnings: [code, haul, chainage_m, message, fix]}, variant, flow,
     placement, blocking, throughput_t_per_h, braking_distance_m, required_gap_m, tightest_haul,
     interval_s, start_gap_m, min_gap_m, stretches_m, excess_m, {bearable: [load_spread,
     wheel_spread, mismatch_m_s]}, cures, {hauls: [id, flow, length_m, interval_s, start_gap_m,
     min_gap_m, final_gap_m, leader_m, gap_m, sections, section_starts_m]}, {sections: [id, hauls,
     start_m, end_m, track, offset_m, facing, at, line, guards, {sensors: [id, role, haul,
     chainage_m, track, offset_m, facing, at]}]}, {terminal_sensors: [id, role, haul, chainage_m,
     track, offset_m, facing, at]}, {guarded: [place, kinds, hauls, sections, occupancy]},
     {sequence: [sensor, hauls, kills, requests, holds, clears]}, {replay: [trains,
     completed_trains, false_stops, emergency_stops, waits, collisions, switchings, min_gap_m]},
     dangerous_sensors, {costs: [blocking, sensor_count, switchings_per_year, switchgear_sets,
     yearly_cost]}, assumptions]
  safety plain-haul.yaml --mismatch 0.7:
    [name, feasible, {problems: [code, haul, chainage_m, message, fix]}, warnings, variant, flow,
     placement, blocking, throughput_t_per_h, braking_distance_m, required_gap_m, tightest_haul,
     interval_s, start_gap_m, min_gap_m, stretches_m, excess_m, {bearable: [load_spread,
     wheel_spread, mismatch_m_s]}, {cures: [compounding, payload_t, longest_haul_m,
     least_interval_s, highest_throughput_t_per_h]}, {hauls: [id, flow, length_m, interval_s,
     start_gap_m, min_gap_m, final_gap_m, leader_m, gap_m, sections, section_starts_m]}, sections,
     terminal_sensors, guarded, sequence, replay, dangerous_sensors, costs, assumptions]
  hump --distance 400 --resistance 2.5 --fall 1.5:
    [name, variant, release_speed_m_s, error_m, required_impact_speed_m_s, allowed_impact_speed_m_s,
     allowed_error_m, retarder_accuracy_m_s, longest_shot_m, {shots: [track, retarder, roller, fill,
     distance_m, resistance_permille, mean_fall_permille, speeds_up, release_speed_m_s,
     arrival_speed_m_s, error_m, retarder_share, resistance_share, distance_share,
     required_impact_speed_m_s, allowed_error_m, retarder_accuracy_m_s, short_share, safe_share,
     hard_share, least_error_m, greatest_error_m, standard_deviation_m]}, {ranges: [track, retarder,
     roller, longest_shot_m, reaches_end, distance_m, error_m, required_impact_speed_m_s]},
     assumptions]
  moving-block service moving-block-line.yaml:
    [name, variant, line, after_fault, fitted_share, capacity_trains_per_h, fixed_interval_s,
     moving_interval_s, {curve: [fitted_share, capacity_trains_per_h]}, times_h, {states: [id,
     meaning, probability, over_time]}, {transitions: [source, target, rate_per_h]}, {lines: [id,
     trains_per_h, fixed_interval_s, moving_interval_s]}, assumptions]
  moving-block safety --failure-rate 1e-4 --fail-safe-share 0.9 --repair-rate 2 --critical-repair-rate 1:
    [name, variant, start, critical, critical_probability, approximate_probability,
     mean_time_to_critical_h, times_h, {states: [id, meaning, probability, over_time]},
     {transitions: [source, target, rate_per_h]}, assumptions]
  moving-block chain chain.yaml --time 60:
    [name, variant, start, critical, critical_probability, approximate_probability,
     mean_time_to_critical_h, times_h, {states: [id, meaning, probability, over_time]},
     {transitions: [source, target, rate_per_h]}, assumptions]
  workload control-districts.yaml:
    [name, variant, workload, advantage_ends_tracks, {districts: [base, directions, posts, c1, c2,
     c3, c4, id, c5, workload, classic_workload, semi_workload, post_ids, direction_ids]},
     {crossings: [id, district, kind, tracks, c5, trains_per_h, {classic: [shut_min_per_h,
     closures_per_h, actions_per_h]}, {semi: [shut_min_per_h, closures_per_h, actions_per_h]}]},
     {by_tracks: [tracks, classic_actions, semi_actions, classic_workload, semi_workload]},
     assumptions]
