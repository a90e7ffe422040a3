// One variant's simulated run: where its trains are at a time, what they hold and why they wait.

const STANDING_M_S = 0.02;
const AT_STOP_M = 1;

const during = ([from, until], time) => from <= time && time < until;

function clockTime(seconds) {
  const two = (number) => String(Math.floor(number) % 60).padStart(2, "0");
  return `${Math.floor(seconds / 3600)}:${two(seconds / 60)}:${two(seconds)}`;
}

const duration = (seconds) => (seconds < 90 ? `${figure(seconds)} s` : `${figure(seconds / 60)} min`);

/** Return the track between two chainages of a path, as parts in the order of travel. */
function trackBetween(path, low, high) {
  const parts = [];
  let start = 0;
  for (const [segment, a, b] of triples(path.track)) {
    const length = Math.abs(b - a);
    const [from, to] = [Math.max(low - start, 0), Math.min(high - start, length)];
    if (from < to) parts.push([segment, a + Math.sign(b - a) * from, a + Math.sign(b - a) * to]);
    start += length;
  }
  return parts;
}

class Run {
  constructor(data) { Object.assign(this, data); }

  /** Return a train's path, chainage, distance and speed; nothing while it is off the layout. */
  placeOf({ points }, time) {
    let [low, high] = [0, points.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (points[middle][0] <= time) low = middle + 1;
      else high = middle;
    }
    if (!low || points[low - 1][1] < 0) return undefined;
    const [from, path, head, distance] = points[low - 1];
    const next = points[low];
    if (next?.[1] !== path || next[2] < head) return { path: this.paths[path], head, distance, speed: 0 };
    const share = (time - from) / (next[0] - from);
    return {
      path: this.paths[path],
      head: head + share * (next[2] - head),
      distance: distance + share * (next[3] - distance),
      speed: (next[2] - head) / (next[0] - from),
    };
  }

  /** Return the trains that are on the layout, have been granted track, or wait for it. */
  at(time) {
    return this.trains.map((train) => {
      const holds = [...triples(train.holds)].filter(([, ...held]) => during(held, time)).map(([block]) => block);
      const wait = train.waits.find(({ times }) => during(times, time));
      return { name: train.name, place: this.placeOf(train, time), wait, holds };
    }).filter(({ place, wait, holds }) => place || wait || holds.length);
  }

  /** Return the journeys that have ended so far, their tonnes, and the time spent waiting. */
  totals(time) {
    const ended = this.trains.flatMap(({ finishes }) => finishes).filter(([at]) => at <= time);
    const waits = this.trains.flatMap((train) => train.waits);
    return {
      journeys: ended.length,
      tonnes: ended.reduce((sum, [, tonnes]) => sum + tonnes, 0),
      waited: waits.reduce((sum, { times: [from, until] }) => sum + Math.max(Math.min(until, time) - from, 0), 0),
    };
  }
}

/** Return the train and the block in a waiting train's way now: the logged ones, if they are. */
function obstacleOf({ name, wait }, trains) {
  const holder = (block) => trains.find((other) => other.name !== name && other.holds.includes(block))?.name;
  const logged = wait.train !== null && holder(wait.block) === wait.train;
  const block = logged ? wait.block : wait.blocks.find(holder);
  if (block !== undefined) return { train: holder(block), block, holds: true };
  return wait.train === null ? undefined : { train: wait.train, block: wait.block, holds: false };
}

/** Say what a train is doing. */
function stateOf(train, trains, run, time) {
  const { place, wait } = train;
  const moving = place?.speed > STANDING_M_S;
  const runs = moving && `runs at ${figure(place.speed * 3.6)} km/h`;
  if (wait) {
    const obstacle = obstacleOf(train, trains);
    const where = `${place ? "" : "outside "}${wait.place.startsWith("before ") ? "" : "at "}${wait.place}`;
    const why = !obstacle ? (place ? "for its turn, so that the trains stay spaced" : "for its turn to enter") :
      `for ${obstacle.train}, which ${obstacle.holds ? "holds" : "goes first over"} section ${run.blocks[obstacle.block].id}`;
    return `${moving ? `${runs} and must wait` : "waits"} ${where} ${why}. It asked for the track ${duration(time - wait.times[0])} ago`;
  }
  if (!place) return "is off the layout, and holds track";
  const stop = place.path.stops.find(([at]) => Math.abs(at - place.head) < AT_STOP_M);
  return runs || (stop?.[1] ?? "stands");
}
