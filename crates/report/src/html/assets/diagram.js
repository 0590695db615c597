// The sequence diagram: a lane for each component, and a row for each step.

// In pixels: a character of a label, and what a lane needs beside its text.
const CHARACTER = 6.7;
const LANE_PADDING = 22;

// The characters that a label needs across, when it breaks at the best place.
function onTwoLines(label) {
  const breaks = [...label.matchAll(/[ (]/g)].map(({ index }) => index + 1);
  return Math.min(label.length, ...breaks.map((at) => Math.max(at, label.length - at)));
}

// A label that may break after an opening bracket too.
const breakable = (label) => label.split(/(?<=\()/).flatMap((part) => [part, element("wbr")]);

class Diagram {
  constructor(onRow, onLane) {
    Object.assign(this, { onRow, onLane, scroller: byId("diagram") });
    this.rows = new Rows(this.scroller, byId("steps"), 36, 20);
  }

  // Each of `shown` has the `position` in the run after it, and perhaps a `step` or a `remark`.
  show(run, shown) {
    Object.assign(this, { run, shown, selected: -1 });
    const heads = run.lanes.map(({ name }, lane) => {
      const head = element("button", "", element("span", "", ...breakable(name)));
      head.title = name;
      head.addEventListener("click", () => this.onLane(lane));
      return head;
    });
    byId("lanes").replaceChildren(element("div", "gutter", "Event"), ...heads);
    this.sizeLanes();
    this.rows.reset(shown.length, (index) => this.row(index));
  }

  select(index, lane) {
    this.rows.at(this.selected)?.classList.remove("selected");
    this.selected = index;
    this.rows.reveal(index, 2);
    this.rows.at(index)?.classList.add("selected");
    const [gutter, ...heads] = byId("lanes").children;
    heads.forEach((head, other) => head.classList.toggle("focused", other === lane));
    if (!heads[lane]) return;
    const { offsetLeft, offsetWidth } = heads[lane];
    const least = offsetLeft + offsetWidth - this.scroller.clientWidth;
    const most = offsetLeft - gutter.offsetWidth;
    this.scroller.scrollLeft = Math.min(most, Math.max(least, this.scroller.scrollLeft));
  }

  // A lane is wide enough for its labels on two lines, and for one line if there is room.
  sizeLanes() {
    const labels = this.run.lanes.map(({ name }) => new Set([name]));
    let longestEvent = 6;
    for (const { event, moves } of this.run.steps) {
      longestEvent = Math.max(longestEvent, event.length);
      for (const [lane, state] of moves) labels[lane].add(data.states[state].name);
    }
    const widths = (need, most) =>
      labels.map((lane) => {
        const characters = [...lane].reduce((widest, label) => Math.max(widest, need(label)), 4);
        return Math.min(characters, most) * CHARACTER + LANE_PADDING;
      });
    const [least, most] = [widths(onTwoLines, 30), widths((label) => label.length, 80)];
    const gutter = Math.min(longestEvent, 24) * 7.3 + 88;
    const columns = least.map((width, lane) => `minmax(${width}px, ${most[lane]}px)`).join(" ");
    this.scroller.style.setProperty("--columns", `${gutter}px ${columns}`);
    this.scroller.style.setProperty("--width", `${least.reduce((a, b) => a + b, gutter)}px`);
  }

  row(index) {
    const { step, position, remark, kind, times } = this.shown[index];
    const row = element("div", `row ${kind ?? ""}`);
    row.classList.toggle("selected", index === this.selected);
    row.addEventListener("click", () => this.onRow(index));
    if (!step) {
      row.append(element("div", "remark", remark));
      return row;
    }
    row.classList.add(step.hidden ? "hidden" : "visible");
    const number = element("span", "number", grouped(this.run.skipped + position));
    const name = step.hidden ? `[${step.event}]` : step.event;
    const event = element("span", "event", times ? `${name} ×${grouped(times)}` : name);
    event.title = name;
    row.append(element("div", "gutter", number, event), ...this.cells(step));
    return row;
  }

  cells({ moves }) {
    const cells = this.run.lanes.map(() => element("div", "cell"));
    const lanes = moves.map(([lane]) => lane);
    for (let lane = Math.min(...lanes); lane < Math.max(...lanes); lane++) {
      cells[lane].classList.add("joins-right");
      cells[lane + 1].classList.add("joins-left");
    }
    for (const [lane, state, ownName] of moves) {
      const { name, atStart } = data.states[state];
      const isNews = name !== this.run.lanes[lane].name || atStart;
      const mark = isNews ? element("span", "state", ...breakable(name)) : element("span", "dot");
      mark.classList.toggle("midway", !atStart);
      mark.title = stateName(data.states[state]) + (ownName ? `, by ${ownName}` : "");
      mark.addEventListener("click", () => this.onLane(lane));
      cells[lane].replaceChildren(mark);
    }
    return cells;
  }
}
