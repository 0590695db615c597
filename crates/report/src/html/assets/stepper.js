// Steps through a run, keeping the diagram, the table of states and the source in line.

class Stepper {
  constructor(source) {
    this.source = source;
    this.diagram = new Diagram(
      (index) => this.go(index),
      (lane) => this.follow(lane),
    );
    const actions = {
      first: () => this.go(0),
      back: () => this.move(-1),
      next: () => this.move(1),
      last: () => this.go(this.shown.length - 1),
    };
    for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
    byId("slider").addEventListener("input", (event) => this.go(event.target.valueAsNumber));
    for (const id of ["show-hidden", "fold"]) {
      byId(id).addEventListener("change", () => this.list(this.shown[this.index].position));
    }
    document.addEventListener("keydown", (event) => this.press(event, actions));
  }

  // Starts at the end, where the fault is.
  show(run) {
    Object.assign(this, { run, lane: null });
    if (run) this.list(run.steps.length);
  }

  press(event, { first, back, next, last }) {
    const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (!this.run || isModified || event.target.matches("select")) return;
    const keys = { ArrowLeft: back, ArrowRight: next, k: back, j: next, Home: first, End: last };
    // Elsewhere these scroll the page.
    if (event.target.closest("#diagram, #controls")) {
      const [PageUp, PageDown] = [() => this.move(-10), () => this.move(10)];
      Object.assign(keys, { ArrowUp: back, ArrowDown: next, PageUp, PageDown });
    }
    if (!keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  }

  list(position) {
    this.shown = listRows(this.run, byId("show-hidden").checked, byId("fold").checked);
    byId("slider").max = this.shown.length - 1;
    this.diagram.show(this.run, this.shown);
    this.go(this.shown.findLastIndex((row) => row.position <= position && row.kind !== "aside"));
  }

  move(rows) {
    let index = Math.max(0, Math.min(this.shown.length - 1, this.index + rows));
    while (this.shown[index].kind === "aside") index += Math.sign(rows);
    this.go(index);
  }

  follow(lane) {
    this.lane = lane;
    this.go(this.index);
  }

  go(index) {
    const { run } = this;
    const { position, step } = this.shown[index];
    const states = run.lanes.map((lane) => lane.state);
    for (const { moves } of run.steps.slice(0, position)) {
      for (const [lane, state] of moves) states[lane] = state;
    }
    const movers = new Map(step?.moves.map(([lane, , ownName]) => [lane, ownName]));
    // The component in focus stays so while it takes part.
    if (index !== this.index && movers.size && !movers.has(this.lane)) this.lane = step.moves[0][0];
    this.lane ??= run.steps[position - 1]?.moves[0]?.[0] ?? 0;
    this.index = index;

    const [done, all] = [position, run.steps.length].map((steps) => grouped(run.skipped + steps));
    byId("position").value = `Step ${done} of ${all}`;
    byId("slider").value = index;
    this.diagram.select(index, this.lane);
    const components = run.lanes.map(({ name, offers }, lane) => ({
      name,
      state: data.states[states[lane]],
      place: data.states[states[lane]].place,
      strong: movers.has(lane) || lane === this.lane,
      moved: movers.has(lane),
      ownName: movers.get(lane),
      offers: position === run.steps.length ? offers : [],
    }));
    this.tabulate(components);
    const placed = components.filter(({ place }) => place);
    this.source.show(placed, components[this.lane]?.place ?? placed[0]?.place);
  }

  tabulate(components) {
    const rows = components.map(({ name, state, place, moved, ownName, offers }, lane) => {
      const where = place ? `${data.sources[place.source].path}:${place.line}` : "";
      const notes = [...(ownName ? [`by ${ownName}`] : []), ...offers];
      const cell = element("td", "", element("span", "where", where), stateName(state));
      cell.append(...notes.map((note) => element("div", "note", note)));
      const row = element("tr", moved ? "moved" : "", element("th", "", name), cell);
      row.classList.toggle("focused", lane === this.lane);
      row.addEventListener("click", () => this.follow(lane));
      return row;
    });
    const pane = byId("states");
    pane.replaceChildren(element("table", "", ...rows));
    if (!rows[this.lane]) return;
    const { offsetTop, offsetHeight } = rows[this.lane];
    const least = offsetTop + offsetHeight - pane.clientHeight;
    pane.scrollTop = Math.min(offsetTop, Math.max(least, pane.scrollTop));
  }
}

// The rows of the diagram. Of a folded repeat they show the last copy, as the text does.
function listRows(run, withHidden, folded) {
  let start = run.skipped ? `The first ${grouped(run.skipped)} steps are left out.` : "Start";
  if (run.loopStart < 0) {
    start += ` The loop starts at step ${grouped(run.skipped + run.loopStart + 1)}.`;
  }
  const rows = [{ position: 0, remark: start }];
  const repeats = new Map(folded ? run.repeats.map((repeat) => [repeat.start, repeat]) : []);
  const isShown = (step) => withHidden || !step.hidden;
  for (let position = 0; position < run.steps.length; ) {
    const aside = (remark) => rows.push({ position, remark, kind: "aside" });
    if (position === run.loopStart) aside("And then, for ever:");
    const { period, times } = repeats.get(position) ?? { period: 1, times: 1 };
    position += period * (times - 1);
    const copy = run.steps.slice(position, position + period);
    if (period > 1 && copy.some(isShown)) {
      aside(`${period} steps happen ${grouped(times)} times; the last time:`);
    }
    for (const step of copy) {
      const kind = period > 1 || position >= (run.loopStart ?? Infinity) ? "repeated" : "";
      position += 1;
      if (isShown(step)) rows.push({ position, step, kind, times: period === 1 && times > 1 && times });
    }
  }
  rows.push({ position: run.steps.length, remark: run.ending, kind: "ending" });
  return rows;
}
