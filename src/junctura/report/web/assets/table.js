// A table that sorts and filters. It makes only the rows on show, so that a city stays quick.

const FIRST_ROWS = 12;
const MORE_ROWS = 100;
const MOST_PRINTED_ROWS = 300;
const collator = new Intl.Collator("en", { numeric: true });

class Table {
  /** A column has a `heading` and a `key`; `digits` if it holds numbers; perhaps a `decorate`. */
  constructor(section, noun, columns, order, onChoose) {
    Object.assign(this, { noun, columns, order, most: FIRST_ROWS, rows: [], classOf: () => "" });
    this.filter = element("input", { type: "search", placeholder: "Filter", "aria-label": `Filter the ${noun}s` });
    this.count = element("span", { class: "quiet", "aria-live": "polite" });
    this.more = element("button", {}, "Show more");
    this.heads = columns.map((column) => this.head(column));
    this.body = element("tbody");
    const table = element("table", {}, element("thead", {}, element("tr", {}, ...this.heads)), this.body);
    section.append(
      element("div", { class: "controls" }, this.filter),
      element("div", { class: "scroll" }, table),
      element("div", { class: "controls" }, this.count, this.more),
    );
    this.filter.addEventListener("input", () => this.draw());
    this.more.addEventListener("click", () => {
      this.most += MORE_ROWS;
      this.draw();
    });
    this.body.addEventListener("click", (event) => onChoose(Number(event.target.closest("tr").dataset.index)));
    addEventListener("beforeprint", () => this.draw(this.rows.length <= MOST_PRINTED_ROWS ? Infinity : this.most));
    addEventListener("afterprint", () => this.draw());
  }

  head({ heading, key, digits }) {
    const button = element("button", {}, heading);
    button.addEventListener("click", () => {
      const first = digits === undefined ? 1 : -1;
      this.order = { key, sign: this.order.key === key ? -this.order.sign : first };
      this.draw();
    });
    return element("th", { scope: "col", class: digits === undefined ? "" : "number" }, button);
  }

  fill(rows) {
    this.rows = rows.map((row, index) => ({ ...row, index }));
    this.draw();
  }

  /** Give each row the class that says how it stands to the selection. */
  mark(classOf) {
    this.classOf = classOf;
    for (const row of this.body.rows) {
      row.className = classOf(Number(row.dataset.index));
      row.querySelector("button").ariaPressed = row.className === "current";
    }
  }

  draw(most = this.most) {
    const { key, sign } = this.order;
    const words = this.filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const texts = this.columns.filter(({ digits }) => digits === undefined);
    const found = this.rows.filter((row) => {
      row.text ??= texts.map((column) => row[column.key]).join("\n").toLowerCase();
      return words.every((word) => row.text.includes(word));
    });
    const compare = texts.some((column) => column.key === key) ? collator.compare : (a, b) => a - b;
    if (key) found.sort((a, b) => sign * compare(a[key], b[key]));
    this.heads.forEach((head, n) => {
      head.ariaSort = this.columns[n].key !== key ? null : sign > 0 ? "ascending" : "descending";
    });
    // A button that would reveal only a few more rows is not worth its place.
    const shown = found.length <= most + FIRST_ROWS / 2 ? found : found.slice(0, most);
    this.body.replaceChildren(...shown.map((row) => this.row(row)));
    this.more.hidden = shown === found;
    const all = counted(this.rows.length, this.noun);
    this.count.textContent = shown.length < this.rows.length ? `${figure(shown.length)} of ${all}` : all;
    this.mark(this.classOf);
  }

  row(row) {
    const cells = this.columns.map(({ key, digits, decorate }, n) => {
      if (n === 0) return element("th", { scope: "row" }, element("button", {}, row[key]));
      if (digits === undefined) return element("td", {}, row[key]);
      return element("td", { class: "number" }, figure(row[key], digits), decorate?.(row) ?? "");
    });
    return element("tr", { "data-index": row.index }, ...cells);
  }
}
