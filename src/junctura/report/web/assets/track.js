// Finding track on a drawing. A trace lists distance, x and y for each point of a run;
// track lists run, start and end for each of its parts.

function pointAt(trace, distance) {
  let n = 0;
  while (n + 6 < trace.length && trace[n + 3] <= distance) n += 3;
  const [from, x0, y0, to, x1, y1] = trace.slice(n, n + 6);
  const share = to > from ? Math.min(Math.max((distance - from) / (to - from), 0), 1) : 0;
  return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
}

/** Return the lines of some track, with no part twice: dashes that overlap would close up. */
function linesOf(drawing, tracks) {
  const parts = tracks.flatMap((track) => [...triples(track)])
    .map(([run, a, b]) => [run, Math.min(a, b), Math.max(a, b)])
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const joined = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (last?.[0] === part[0] && last[2] >= part[1]) last[2] = Math.max(last[2], part[2]);
    else joined.push(part);
  }
  return joined.map(([run, from, to]) => {
    const trace = drawing.traces[run];
    const inner = [...triples(trace)].filter(([distance]) => from < distance && distance < to);
    return [pointAt(trace, from), ...inner.map(([, x, y]) => [x, y]), pointAt(trace, to)];
  });
}

const pathOf = (lines) => lines.map((line) => `M${line.join(" ")}`).join("");

function distanceTo(lines, x, y) {
  let least = Infinity;
  for (const line of lines) {
    for (let n = 1; n < line.length; n++) {
      const [[x0, y0], [x1, y1]] = [line[n - 1], line[n]];
      const [dx, dy] = [x1 - x0, y1 - y0];
      const share = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0), 1);
      least = Math.min(least, Math.hypot(x0 + share * dx - x, y0 + share * dy - y));
    }
  }
  return least;
}

function boxOf(lines) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of lines.flat()) {
    box.splice(0, 4, Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y));
  }
  return box;
}
