// Small helpers. Names from the layout only ever enter the page as text, never as markup.

const SVG_TAGS = ["svg", "g", "path", "text"];

const byId = (id) => document.getElementById(id);

function element(tag, attributes = {}, ...children) {
  const made = SVG_TAGS.includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const formats = [0, 1, 2, 3].map((digits) =>
  new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }));
/** With null for `digits`, a whole number has none and any other has one. */
const figure = (number, digits = 0) => (number === null ? "–" : formats[digits ?? Number(!Number.isInteger(number))].format(number));
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Yield a flat list three numbers at a time. */
function* triples(list) {
  for (let n = 0; n < list.length; n += 3) yield [list[n], list[n + 1], list[n + 2]];
}
