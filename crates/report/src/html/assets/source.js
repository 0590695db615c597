// The highlighted source, with a mark on each line that a component stands at.

class SourceView {
  constructor() {
    // So wide a margin keeps any handwritten file whole, for the browser's search.
    this.rows = new Rows(byId("listing"), byId("lines"), 18, 1500);
    this.marks = [];
    this.files = byId("files");
    data.sources.forEach((source, index) => {
      if (!source.path.startsWith("<--")) this.files.append(new Option(source.path, index));
    });
    this.files.addEventListener("change", () => this.open(Number(this.files.value)));
  }

  // Each mark has a `place`, and may have a `name` and be `strong`. `focus` is scrolled to.
  show(marks, focus) {
    const stale = this.marks;
    this.marks = marks;
    const source = focus?.source ?? this.source ?? 0;
    if (source !== this.source) this.open(source);
    for (const { place } of [...stale, ...marks]) {
      const index = place.line - 1;
      if (place.source === source) this.rows.at(index)?.replaceWith(this.line(index));
    }
    if (focus) this.rows.reveal(focus.line - 1, 4);
  }

  open(source) {
    this.source = source;
    if (!data.sources[source]) return;
    if (![...this.files.options].some((option) => Number(option.value) === source)) {
      this.files.append(new Option(data.sources[source].path, source));
    }
    this.files.value = source;
    byId("listing").scrollTop = 0;
    this.rows.reset(data.sources[source].lines.length, (index) => this.line(index));
  }

  line(index) {
    const stretches = data.sources[this.source].lines[index];
    const code = stretches.map(([kind, text]) => (kind ? element("span", kind, text) : text));
    const line = element("div", "line", element("span", "number", index + 1), ...code);
    const isHere = ({ place }) => place.source === this.source && place.line === index + 1;
    for (const { name, strong } of this.marks.filter(isHere)) {
      line.classList.add(strong ? "current" : "occupied");
      if (name) line.append(element("span", strong ? "tag moved" : "tag", name));
    }
    return line;
  }
}
