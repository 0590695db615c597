// What the other scripts share. All of them are joined into one module.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const grouped = (number) => number.toLocaleString("en");

// Strings among the children become text, never markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

const stateName = (state) => (state.atStart ? state.name : `in ${state.name}`);

// A list of rows of one height, of which only those near the view exist.
class Rows {
  // `margin` is how many rows are kept beyond each edge.
  constructor(scroller, body, height, margin) {
    Object.assign(this, { scroller, body, height, margin, count: 0, drawn: [0, 0] });
    body.style.setProperty("--row", `${height}px`);
    scroller.addEventListener("scroll", () => this.cover());
    new ResizeObserver(() => this.cover()).observe(scroller);
  }

  reset(count, draw) {
    Object.assign(this, { count, draw, drawn: [0, 0] });
    this.body.replaceChildren();
    this.body.style.height = `${count * this.height}px`;
    this.cover();
  }

  // The row's element, if it exists.
  at(index) {
    return this.body.children[index - this.drawn[0]];
  }

  // Scrolls as little as will show the row and `context` rows on each side.
  reveal(index, context) {
    const room = this.scroller.clientHeight - this.body.offsetTop;
    const spare = Math.max(0, Math.min(context * this.height, (room - this.height) / 2));
    const highest = index * this.height - spare;
    const lowest = (index + 1) * this.height + spare - room;
    this.scroller.scrollTop = Math.min(highest, Math.max(lowest, this.scroller.scrollTop));
    this.cover();
  }

  cover() {
    const { scrollTop, clientHeight } = this.scroller;
    const first = Math.floor(scrollTop / this.height);
    const end = Math.min(this.count, Math.ceil((scrollTop + clientHeight) / this.height));
    if (this.drawn[0] <= first && end <= this.drawn[1]) return;
    const from = Math.max(0, Math.min(first, end) - this.margin);
    const to = Math.min(this.count, end + this.margin);
    this.drawn = [from, to];
    this.body.style.paddingTop = `${from * this.height}px`;
    this.body.replaceChildren(...Array.from({ length: to - from }, (_, i) => this.draw(from + i)));
  }
}
